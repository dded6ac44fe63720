import { migrations } from '../migrations/index.js';
import { deleteBoat, editBoat, listBoats, registerBoat } from './boats.js';
import { bookBerth, monthlyReport } from './bookings.js';
import { Marina } from './marina.js';

const connection = process.env.DATABASE_URL || 'pglite:memory';

function show(title: string, text: string): void {
  console.log(`\n== ${title}\n\n${text.trimEnd()}`);
}

/** Does what the server does for a request: a context for the club, the work, and its result as JSON. */
async function request<T>(clubId: number, title: string, work: (db: Marina) => Promise<T>): Promise<T> {
  await using db = Marina.forClub(connection, clubId);
  const result = await work(db);
  show(title, JSON.stringify(db.toJson(result), null, 2));
  return result;
}

/** For a database that outlives the demo. */
async function clearLastRun(): Promise<void> {
  await using db = Marina.forClub(connection, 1);
  await db.bookings
    .ignoreQueryFilters('softDelete')
    .where((b) => b.boat.name.eq('Tern'))
    .executeDelete();
  await db.boats.where({ name: 'Tern' }).executeDelete();
}

async function main(): Promise<void> {
  await using owner = new Marina({ connection });
  show('The schema', owner.database.createScript());
  show('A setting that fluent took over from an annotation', owner.model.explain('Boat.name'));
  await owner.database.migrate({ migrations });
  await clearLastRun();

  const body = { name: 'Tern', description: 'A wooden sloop', sails: [{ kind: 'main', area: 31.5 }] };
  const { id, version, sails } = await request(1, 'A boat, merged from a body', (db) => registerBoat(db, body));
  const edit = { version, sails: [{ id: sails[0]?.id }, { kind: 'jib', area: 18 }] };
  await request(1, 'A sail is added, and the version moves', (db) => editBoat(db, id, edit));
  await request(1, 'A search for "sloops"', async (db) => (await listBoats(db, 'sloops')).map(({ name }) => name));
  await request(2, 'What another club gets, even from its own SQL', (db) => db.sql`select name from marina.boats`);

  await request(1, 'Income by month', async (db) => {
    for (const night of ['2027-05-31', '2027-06-01', '2027-06-02'])
      await bookBerth(db, { boatId: id, berthCode: 'A1', night });
    return monthlyReport(db);
  });
  await request(1, 'A soft delete', async (db) => ({ deletedAt: (await deleteBoat(db, id)).deletedAt }));
}

main().catch((error: Error) => {
  console.error(`${error.name}: ${error.message}`);
  process.exitCode = 1;
});
