import { Column, ConcurrencyError, DbContext, type ModelBuilder, Navigation, type Ref, TrackingError } from 'keelson';
import { sql } from 'kysely';
import { failureOf, useDatabase } from '../support/database';
import { Harbour, launch, type Sailor } from '../support/harbour';

const { open, options, rows, sent } = useDatabase(Harbour);

test('a save sends one statement for each table, and each generated key lands on its own object', async () => {
  const db = open();
  const boats = db.boats.addRange(
    Array.from({ length: 50 }, (_, n) => ({ name: `b${n}`, sails: [{ area: n }, { area: n + 100 }] })),
  );
  expect(await db.saveChanges()).toBe(150);
  expect(sent()).toHaveLength(2);
  expect(await rows('select s.id, area, b.id, name from sails s join boats b on b.id = "boatId" order by 1')).toEqual(
    boats.flatMap((b) => b.sails.map((s) => [s.id, s.area, s.boatId, b.name])),
  );
});

test('principals go first though their dependents were added first, with some keys given and some generated', async () => {
  const db = open();
  const sails = db.sails.addRange([
    { area: 1, boat: { name: 'generated' } },
    { area: 2, id: 70, boat: { id: 50, name: 'given' } },
    { area: 3, boatId: 60 },
  ]);
  db.boats.add({ id: 60, name: 'named by its key' });
  await db.saveChanges();
  expect(sent().map((sql) => /into "(\w+)"/.exec(sql)?.[1])).toEqual(['boats', 'boats', 'sails', 'sails']);
  expect(await rows('select id, "boatId" from sails order by area')).toEqual(sails.map((s) => [s.id, s.boat?.id]));
});

describe('with a trigger', () => {
  const install = async (body: string) => {
    await rows(`create function meddle() returns trigger language plpgsql as $$ begin ${body}; return new; end $$`);
    await rows('create trigger meddle before insert on tags for each row execute function meddle()');
  };
  afterEach(() => rows('drop function meddle cascade'));

  test('a skipped row is named, and no key lands on another object', async () => {
    await install(`if new.label = 'skip' then return null; end if`);
    const db = open();
    const [a, skip, b] = db.tags.addRange([{ label: 'a' }, { label: 'skip' }, { label: 'b' }]);
    const error = await failureOf(db.saveChanges());
    expect(error).toBeInstanceOf(ConcurrencyError);
    expect([error.entries.map((entry: any) => entry.entity), a!.id, await rows('table tags')]).toEqual([
      [skip],
      undefined,
      [],
    ]);
    db.remove(skip!);
    await db.saveChanges();
    expect(await rows('select id, label from tags order by 2')).toEqual([
      [a!.id, 'a'],
      [b!.id, 'b'],
    ]);
  });

  test('keys that it makes up land on their own objects', async () => {
    await install('new.id := ascii(new.label)');
    const db = open();
    const tags = db.tags.addRange([{ label: 'b' }, { label: 'c' }, { label: 'a' }]);
    await db.saveChanges();
    expect(tags.map(({ id }) => id)).toEqual([98, 99, 97]);
  });
});

test('a row that is replaced by one with the same unique value is deleted first', async () => {
  const db = open();
  const { tern, gull } = await launch(db);
  db.boats.add({ name: 'Gull' });
  gull.name = 'Tern';
  db.remove(tern);
  await db.saveChanges();
  expect(await rows('select id, name from boats order by id')).toEqual([
    [2, 'Tern'],
    [3, 'Gull'],
  ]);
});

test('a swap of unique values works where they may be null, and otherwise fails clearly with nothing written', async () => {
  const db = open();
  const { tern, gull, main, jib } = await launch(db);
  [main.code, jib.code] = ['a', 'b'];
  await db.saveChanges();
  [main.code, jib.code] = ['b', 'a'];
  await db.saveChanges();
  expect(await rows('select code from sails order by id limit 2')).toEqual([['b'], ['a']]);
  [tern.name, gull.name] = [gull.name, tern.name];
  sent();
  await expect(db.saveChanges()).rejects.toThrow(/unique Boat.name.*two steps/);
  expect(sent()).toEqual([]);
});

test('new rows that point at each other through an optional key are inserted, then updated', async () => {
  const db = open();
  const boat = db.boats.add({ name: 'Tern', crew: [{ name: 'Ann' }] });
  boat.skipper = boat.crew[0]!;
  boat.skipper.mentor = boat.skipper;
  await db.saveChanges();
  expect(await rows('select "skipperId", "boatId", "mentorId", s.xmin::text::int from boats, sailors s')).toEqual([
    [boat.skipper.id, boat.id, boat.skipper.id, boat.skipper.version],
  ]);
  db.removeRange([boat, boat.skipper]);
  await db.saveChanges();
  expect(await rows('select id from boats union all select id from sailors')).toEqual([]);
});

test('a required cycle is an error that prints the cycle', async () => {
  class Hen {
    @Column() id!: number;
    @Navigation(() => Egg) egg!: Ref<object>;
  }
  class Egg {
    @Column() id!: number;
    @Navigation(() => Hen) hen!: Hen;
  }
  class Farm extends DbContext {
    hens = this.set(Hen);
    protected override onModelCreating(model: ModelBuilder): void {
      model.entity(Hen).hasOne('egg').withMany();
      model.entity(Egg).hasOne('hen').withMany();
    }
  }
  const db = new Farm(options());
  const hen = new Hen();
  db.add(Object.assign(hen, { egg: Object.assign(new Egg(), { hen }) }));
  const error = await failureOf(db.saveChanges());
  expect(error).toBeInstanceOf(TrackingError);
  expect(error.message).toContain('insert Hen -> (Hen.eggId) -> insert Egg -> (Egg.henId) -> insert Hen');
});

test('a new entity with the key of a removed one keeps the children that were moved to it', async () => {
  const db = open();
  const { tern, main } = await launch(db);
  db.remove(tern);
  db.boats.add({ id: tern.id, name: 'Tern II', sails: [main] });
  await db.saveChanges();
  expect(await rows('select name, area from sails join boats b on b.id = "boatId" order by 2')).toEqual([
    ['Tern II', 10],
    ['Gull', 30],
  ]);
});

test('a role that may not use the sequence still saves a tree', async () => {
  await rows('grant all on sailors to pg_monitor');
  const db = open();
  const pupil = db.sailors.add({ name: 'c', mentor: { name: 'b', mentor: { name: 'a' } } });
  await db.transaction(async () => {
    await sql`set local role pg_monitor`.execute(db.kysely);
    await db.saveChanges();
  });
  expect(await rows('select name, "mentorId" from sailors order by id')).toEqual([
    ['a', null],
    ['b', 1],
    ['c', 2],
  ]);
  expect(pupil.id).toBe(3);
});

test('200,000 rows are saved in one statement', async () => {
  const db = open();
  const tags = db.tags.addRange(Array.from({ length: 200_000 }, (_, n) => ({ label: `${n + 1}` })));
  await db.saveChanges();
  expect(sent()).toHaveLength(1);
  expect(tags.every(({ id, label }) => `${id}` === label)).toBe(true);
  expect(await rows('select count(*)::int from tags where label = id::text')).toEqual([[200_000]]);
});

test('a chain of 100,000 entities is saved in two statements', async () => {
  const db = open();
  let last: Partial<Sailor> | null = null;
  for (let n = 0; n < 100_000; n++) last = { name: `${n}`, mentor: last as Sailor | null };
  db.sailors.add(last!);
  await db.saveChanges();
  expect(sent()).toHaveLength(2);
  const linked =
    'select count(*)::int from sailors a join sailors b on b.id = a."mentorId" and a.name::int = b.name::int + 1';
  expect(await rows(linked)).toEqual([[99_999]]);
});
