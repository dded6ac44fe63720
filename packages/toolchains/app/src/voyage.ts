import { deepStrictEqual, match, ok } from 'node:assert';
import { Boat } from './boat.js';
import type { Marina } from './marina.js';
import { Sail } from './sail.js';

/** Schema, save, query, change and delete. Throws on any wrong answer. */
export async function voyage(Context: typeof Marina, connection: string | undefined): Promise<void> {
  const writer = new Context({ connection });
  match(writer.database.createScript(), /"name" character varying\(200\) not null/i);
  match(writer.database.createScript(), /"FK_canvas_boats_riggedOn"/);
  match(writer.model.explain('Boat.name'), /200\s+fluent.*\n\s+100\s+annotation.*overridden/);
  await writer.database.ensureCreated();
  const { id } = writer.boats.add({ name: 'Tern', sails: [{ area: 31.5 }, { area: 12 }] });
  deepStrictEqual(id, undefined);
  deepStrictEqual(await writer.saveChanges(), 3);
  await writer.dispose();

  const db = new Context({ connection });
  const boat = await db.boats
    .where((b) => b.sails.any((s) => s.area.gt(30)))
    .include((b) => b.sails)
    .single();
  ok(boat instanceof Boat && boat.sails.every((sail) => sail instanceof Sail && sail.boat === boat));
  deepStrictEqual(boat.sails.map((sail) => sail.area).sort(), [12, 31.5]);

  boat.name = 'Skua';
  await db.saveChanges();
  deepStrictEqual((await db.boats.asNoTracking().single()).name, 'Skua');

  db.boats.remove(boat);
  await db.saveChanges();
  deepStrictEqual(await db.sails.count(), 0);
  await db.dispose();
}
