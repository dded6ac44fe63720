import { readFileSync } from 'node:fs';
import { toPlain } from 'keelson';
import { migrations } from '../migrations/index.js';
import { Harbour } from './harbour.js';

const cursors = JSON.parse(readFileSync('cursors.json', 'utf8'));
await using db = new Harbour({ migrations });
const byName = db.boats.orderBy((b) => b.name);
const bySeenAt = db.boats.orderByDescending((b) => b.seenAt).thenBy((b) => b.price);
const report = {
  migrated: await db.database.migrate(),
  schema: db.database.createScript().split('\n'),
  afterName: (await byName.page({ size: 9, after: cursors.byName })).items.map((b) => b.name),
  afterSeenAt: (await bySeenAt.page({ size: 9, after: cursors.bySeenAt })).items.map((b) => b.name),
  clubs: toPlain(await db.clubs.asNoTracking().include((c) => c.boats).thenInclude((b) => b.flags).toArray()),
  yachts: toPlain(await db.yachts.toArray()),
  saved: await db.saveChanges(),
};
// A row version differs from one database to the next.
const printable = (name: string, value: unknown) => (name === 'version' ? undefined : typeof value === 'bigint' ? `${value}n` : value);
console.log(JSON.stringify(report, printable, 2));
