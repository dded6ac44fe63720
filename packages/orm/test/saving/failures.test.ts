import { ConcurrencyError, EntityState, TransactionError, ValidationError } from 'keelson';
import { sql } from 'kysely';
import { failureOf, useDatabase } from '../support/database';
import { Harbour, launch } from '../support/harbour';

const { open, options, rows, sent } = useDatabase(Harbour);
const names = async () => (await rows('select name from boats order by name')).flat();
const conflict = `do $$ begin raise exception 'again' using errcode = '40001'; end $$`;
const raw = (db: Harbour, text: string) => sql.raw(text).execute(db.kysely);

test('validation reports every failure before any SQL, and no value', async () => {
  const db = open();
  db.boats.addRange([{ name: 'secret'.repeat(4), sails: [{ area: 19.99 }] }, {}]);
  const error = await failureOf(db.saveChanges());
  expect(error).toBeInstanceOf(ValidationError);
  expect(error.failures.map((f: any) => `${f.entityName}.${f.member} ${f.rule}`)).toEqual([
    'Boat.name maxLength',
    'Boat.name required',
    'Sail.area value',
  ]);
  expect(error.message + JSON.stringify(error)).not.toMatch(/secret|19\.99/);
  expect(sent()).toEqual([]);
});

test.each([
  ['UniqueViolationError', 'Boat', ['name'], (db: Harbour) => db.boats.add({ name: 'Tern' })],
  ['ForeignKeyViolationError', 'Sail', ['boatId'], (db: Harbour) => db.sails.add({ area: 1, boatId: 99 })],
  ['CheckViolationError', 'Boat', ['length'], (db: Harbour) => db.boats.add({ name: 'Skua', length: -1 })],
])('a %s names the class and members', async (name, entityName, members, act) => {
  const db = open();
  await launch(db);
  act(db);
  const error = await failureOf(db.saveChanges());
  expect(error).toMatchObject({ name, entityName, members });
  expect(error.message).not.toContain('Tern');
});

test('stale tokens in a batch give the entries at fault and write nothing, and can be resolved', async () => {
  const db = open();
  const [a, b, c, d] = db.sailors.addRange(['a', 'b', 'c', 'd'].map((name) => ({ name })));
  await db.saveChanges();
  await rows(`update sailors set name = 'theirs' where name in ('b', 'd')`);
  for (const sailor of [a, b, c]) sailor!.name += '!';
  db.remove(d!);
  const error = await failureOf(db.saveChanges());
  expect(error).toBeInstanceOf(ConcurrencyError);
  expect(error.entries.map((entry: any) => entry.entity)).toEqual([b, d]);
  expect((await rows('select name from sailors order by id')).flat()).toEqual(['a', 'theirs', 'c', 'theirs']);
  for (const entry of error.entries) {
    const stored = await entry.getDatabaseValues();
    expect(stored.get('name')).toBe('theirs');
    entry.originalValues.setValues(stored);
  }
  await db.saveChanges();
  expect((await rows('select name from sailors order by id')).flat()).toEqual(['a!', 'b!', 'c!']);
  db.entry(a!).currentValues.setValues({ name: 'from an old form', version: a!.version - 1 });
  await expect(db.saveChanges()).rejects.toThrow(ConcurrencyError);
});

test('a failed save leaves entities and tracker as before, so that it can be tried again', async () => {
  const db = open();
  const boat = db.boats.add({
    name: 'Tern',
    sails: [
      { area: 1, code: 'x' },
      { area: 2, code: 'x' },
    ],
  });
  await expect(db.saveChanges()).rejects.toThrow(/Sail.code/);
  expect([boat.id, boat.sails[0]!.boatId, db.entry(boat).state, await names()]).toEqual([
    undefined,
    undefined,
    'Added',
    [],
  ]);
  boat.sails[1]!.code = 'y';
  expect(await db.saveChanges()).toBe(3);
});

test('a rollback of the transaction around a save does the same', async () => {
  const db = open();
  const { tern, gull, main, jib } = await launch(db);
  const skua = db.boats.add({ name: 'Skua', sails: [{ area: 5 }] });
  gull.name = 'Auk';
  db.remove(main);
  await failureOf(db.transaction(() => db.saveChanges().then(() => Promise.reject(new Error('No')))));
  expect([skua.id, skua.sails[0]!.boatId, tern.sails]).toEqual([undefined, undefined, [main, jib]]);
  expect([skua, gull, main].map((entity) => db.entry(entity).state)).toEqual(['Added', 'Modified', 'Deleted']);
  expect(await db.saveChanges()).toBe(4);
  expect(await names()).toEqual(['Auk', 'Skua', 'Tern']);
});

test('a savepoint takes back only its own saves, and a failed save does not spoil the transaction', async () => {
  const db = open();
  await db.transaction(async () => {
    const tern = db.boats.add({ name: 'Tern' });
    await db.saveChanges();
    const gull = db.boats.add({ name: 'Tern' });
    await failureOf(db.saveChanges());
    gull.name = 'Gull';
    await failureOf(db.transaction(() => db.saveChanges().then(() => Promise.reject(new Error('No')))));
    expect([db.entry(tern).state, db.entry(gull).state]).toEqual([EntityState.Unchanged, EntityState.Added]);
    await db.saveChanges();
  });
  expect(await names()).toEqual(['Gull', 'Tern']);
});

test('an error that is caught inside a transaction never ends in a reported success', async () => {
  const db = open();
  const boat = db.boats.add({ name: 'Tern' });
  const work = async () => {
    await db.saveChanges();
    await failureOf(raw(db, 'select 1 / 0'));
  };
  await expect(db.transaction(work)).rejects.toThrow(TransactionError);
  expect([boat.id, await names()]).toEqual([undefined, []]);
});

test('a retried transaction runs on the tracker as it was at the start', async () => {
  const db = open();
  const { tern } = await launch(db);
  await rows(`insert into tags (label) values ('0')`);
  tern.length = 1;
  let attempts = 0;
  const work = async () => {
    const tag = (await db.tags.find(1))!;
    tern.length! += 1;
    tern.sails.push(db.sails.add({ area: Number(tag.label) }));
    db.boats.add({ name: 'Skua' });
    await db.saveChanges();
    if (++attempts === 3) return;
    await rows(`update tags set label = '${attempts}'`);
    await raw(db, conflict);
  };
  await db.transaction(work, { retry: true });
  expect(await names()).toEqual(['Gull', 'Skua', 'Tern']);
  expect(await rows('select length, area from sails join boats b on b.id = "boatId" and b.id = 1 order by 2')).toEqual([
    [2, 2],
    [2, 10],
    [2, 20],
  ]);
});

test('more transactions than the pool has connections all finish', async () => {
  const contexts = Array.from({ length: 12 }, () => new Harbour({ ...options(), pool: { max: 2 } }));
  const work = (db: Harbour, n: number) => {
    db.boats.add({ name: `b${n}`, sails: [{ area: n }] });
    return Promise.all([db.saveChanges(), db.boats.count(), db.saveChanges()]);
  };
  await Promise.all(contexts.map((db, n) => db.transaction(() => work(db, n))));
  expect(await names()).toHaveLength(12);
});

test('overlapping saves never write a change twice, and changes made during a save are kept', async () => {
  const db = open();
  const [tern, gull] = db.boats.addRange([{ name: 'Tern' }, { name: 'Gull' }]);
  const first = db.saveChanges();
  tern!.name = 'Auk';
  db.remove(gull!);
  db.sails.add({ area: 1, boat: tern });
  expect(await Promise.all([first, db.saveChanges(), db.saveChanges()])).toEqual([2, 3, 0]);
  expect(await rows('select name, area from boats b left join sails on b.id = "boatId"')).toEqual([['Auk', 1]]);
});
