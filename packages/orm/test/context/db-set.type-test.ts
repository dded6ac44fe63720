import type { Boat, Harbour, Sail } from '../support/harbour';

declare const db: Harbour;

const boat: Boat = db.boats.add({ name: 'Tern', sails: [{ area: 31 }], skipper: { name: 'Ann' } });
// @ts-expect-error no such member
db.boats.add({ nmae: 'Tern' });
// @ts-expect-error no such member, at depth
db.boats.add({ sails: [{ aera: 31 }] });
// @ts-expect-error the wrong type, at depth
db.boats.add({ sails: [{ area: '31' }] });

export const name: string = db.entry(boat).property((b) => b.name).originalValue;
export const length: number | null = db.entry(boat).property('length').currentValue;
export const sails: Promise<Sail[]> = db.entry(boat).collection('sails').query().toArray();
export const one: Promise<Boat> = db.boats.upsert({ name: 'Tern' }, { on: 'name' });
export const many: Promise<Boat[]> = db.boats.upsert([{ name: 'Tern' }], { on: ['name'] });
// @ts-expect-error a name is no collection
db.entry(boat).collection((b) => b.name);
