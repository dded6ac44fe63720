import { migrations } from '../migrations/index.js';
import { Marina } from './marina.js';

const connection = process.env.DATABASE_URL || 'pglite:memory';

function show(title: string, text: string): void {
  console.log(`\n== ${title}\n\n${text.trimEnd()}`);
}

async function saveBoat(): Promise<number> {
  await using db = new Marina({ connection });
  show('The schema', db.database.createScript());
  show('A setting that fluent took over from an annotation', db.model.explain('Boat.name'));

  await db.database.migrate({ migrations });
  const boat = db.boats.add({
    name: 'Tern',
    sails: [
      { kind: 'main', area: 31.5 },
      { kind: 'jib', area: 18 },
    ],
  });
  await db.saveChanges();
  return boat.id;
}

async function main(): Promise<void> {
  const id = await saveBoat();

  await using db = new Marina({ connection });
  const boat = await db.boats
    .asNoTracking()
    .where((b) => b.id.eq(id))
    .include((b) => b.sails)
    .single();
  show('The rows, saved and read back by another context', JSON.stringify(boat, null, 2));
}

main().catch((error: Error) => {
  console.error(`${error.name}: ${error.message}`);
  process.exitCode = 1;
});
