import { Column, DbContext, EntityState, Key, Navigation, Optional, type Ref, Unique } from 'keelson';
import { failureOf, useDatabase } from '../support/database';

class Boat {
  @Key() id!: number;
  @Unique() name!: string;
  @Navigation(() => [Sailor]) crew: Sailor[] = [];
  @Optional() @Navigation(() => Engine) engine?: Ref<Engine>;
}
class Sailor {
  @Key() id!: number;
  @Unique() name!: string;
  @Optional() @Column() boatId?: number;
  @Optional() @Navigation(() => Boat) boat?: Ref<Boat>;
  @Optional({ empty: null }) @Column({ type: 'timestamptz' }) leftAt!: Date | null;
}
class Engine {
  @Key() id!: number;
  @Column() boatId!: number;
  @Navigation(() => Boat) boat!: Ref<Boat>;
}
class Fussy {
  #id: number | undefined;
  @Key() get id(): number {
    return this.#id as number;
  }
  set id(value: number) {
    if (value === 1) throw new Error('Not that one.');
    this.#id = value;
  }
}
class Fleet extends DbContext {
  boats = this.set(Boat);
  sailors = this.set(Sailor);
  engines = this.set(Engine);
  fussy = this.set(Fussy);
}

const { open, rows, sent } = useDatabase(Fleet);
const sailor = (name?: string) => Object.assign(new Sailor(), { name });

async function loaded() {
  const seed = open();
  seed.boats.add({ name: 'Tern', crew: [{ name: 'mate' }], engine: {} });
  await seed.saveChanges();
  const db = open();
  const boat = await db.boats.include('crew').include('engine').single();
  sent();
  return { db, boat };
}

test.each(['add', 'attach', 'update', 'remove'] as const)('a refused %s leaves no trace', async (call) => {
  const { db, boat } = await loaded();
  const { engine } = boat;
  const recruit = Object.assign(sailor('recruit'), { id: 7, boat });
  const rival = Object.assign(new Engine(), { id: 9, boat });
  expect(() => db[`${call}Range`]([recruit, rival, Object.assign(new Boat(), { id: 1 })])).toThrow(/already tracked/);
  expect([boat.crew.length, boat.engine, engine?.boat, recruit.boatId]).toEqual([1, engine, boat, undefined]);
  expect(db.changeTracker.entries()).toHaveLength(3);
  expect(await db.saveChanges()).toBe(0);
});

test.each([
  ['ValidationError', undefined],
  ['UniqueViolationError', 'mate'],
])('after a %s, taking the child out again leaves nothing to save', async (error, name) => {
  const { db, boat } = await loaded();
  boat.crew.push(sailor(name));
  expect((await failureOf(db.saveChanges())).name).toBe(error);
  expect(boat.crew.pop()).toEqual(sailor(name));
  expect(await db.saveChanges()).toBe(0);
});

test('an entity that a failed save names can be detached', async () => {
  const { db, boat } = await loaded();
  boat.crew.push({} as Sailor);
  const { failures } = await failureOf(db.saveChanges());
  db.entry(failures[0].entity).state = EntityState.Detached;
  expect(await db.saveChanges()).toBe(0);
});

test('a frozen array is replaced by a copy', async () => {
  const { db, boat } = await loaded();
  boat.crew = Object.freeze([...boat.crew]) as Sailor[];
  db.remove(boat.crew[0]!);
  db.sailors.add({ name: 'recruit', boat });
  await db.saveChanges();
  expect(boat.crew.map(({ name }) => name)).toEqual(['recruit']);
  expect(await db.saveChanges()).toBe(0);
});

test('a frozen entity that the save would have to change is refused before any SQL', async () => {
  const { db, boat } = await loaded();
  const frozen = db.add(Object.freeze(sailor('recruit')));
  expect((await failureOf(db.saveChanges())).message).toMatch(/Sailor.id.*frozen/);
  db.remove(frozen);
  db.remove(Object.freeze(boat).engine!);
  expect((await failureOf(db.saveChanges())).message).toMatch(/Boat.engine.*frozen/);
  expect((await failureOf(open().sailors.upsert(frozen))).message).toMatch(/frozen/);
  expect(sent()).toEqual([]);
});

test('an entity that is frozen while it is saved does not fail the save after its commit', async () => {
  const db = open();
  const recruit = db.add(sailor('recruit'));
  const saving = db.saveChanges();
  Object.freeze(recruit);
  expect(await saving).toBe(1);
});

test('a setter that refuses a generated value rolls the save back', async () => {
  const db = open();
  const other = db.add(sailor('recruit'));
  const fussy = db.add(new Fussy());
  expect((await failureOf(db.saveChanges())).message).toBe('Not that one.');
  expect([await rows('select id from sailors'), other.id]).toEqual([[], undefined]);
  expect([await db.saveChanges(), fussy.id]).toEqual([2, 2]);
});

test('an unset member that may be null is null once it is saved', async () => {
  const db = open();
  const recruit = db.add(sailor('recruit'));
  await db.saveChanges();
  expect([recruit.leftAt, recruit.boatId]).toEqual([null, undefined]);
});

test('an upsert whose row a trigger renames writes nothing, and gives no key of another row', async () => {
  await rows(`insert into boats (name) values ('Tern')`);
  await rows(
    `create function lower_name() returns trigger language plpgsql as $$ begin new.name := lower(new.name); return new; end $$`,
  );
  await rows('create trigger lower_name before insert on boats for each row execute function lower_name()');
  try {
    for (const name of ['Gull', 'Tern']) {
      expect((await failureOf(open().boats.upsert({ name }, { on: 'name' }))).message).toMatch(/trigger/);
    }
    expect(await rows('select name from boats')).toEqual([['Tern']]);
  } finally {
    await rows('drop function lower_name cascade');
  }
});
