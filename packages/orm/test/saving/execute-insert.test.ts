import { randomBytes } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import {
  Column,
  DbContext,
  ForeignKeyViolationError,
  MaxLength,
  type ModelBuilder,
  OperationCanceledError,
  Optional,
  UniqueViolationError,
  ValidationError,
} from 'keelson';
import { runScript } from '../../../postgres/test/support/run-script';
import { failureOf, useDatabase } from '../support/database';

class Station {
  @Column() id!: number;
}

class Place {
  @Column() town!: string;
}

class Reading {
  @Column() id!: number;
  @Column() @MaxLength(40) code!: string;
  @Column() @Optional() note?: string;
  @Column() level!: number;
  @Column() @Optional() isDry?: boolean;
  @Column() @Optional() place?: Place;
  @Column() @Optional() station?: Station;
  @Column() @Optional() raw?: Uint8Array;
}

class Alarm extends Reading {
  @Column() @Optional() reason?: string;
}

class Weather extends DbContext {
  stations = this.set(Station);
  readings = this.set(Reading);
  alarms = this.set(Alarm);

  protected override onModelCreating(model: ModelBuilder): void {
    const reading = model.entity(Reading);
    reading.hasIndex((r) => r.code).isUnique();
    reading.ownsOne((r) => r.place);
    reading.property((r) => r.level).hasDefaultValue(7);
    reading
      .property((r) => r.isDry)
      .hasConversion({
        type: String,
        toDatabase: (isDry) => (isDry ? 'Y' : 'N'),
        fromDatabase: (text: string) => text === 'Y',
      });
  }
}

const database = useDatabase(Weather);
const role = `importer_${randomBytes(4).toString('hex')}`;
const count = async () => Number((await database.rows('select count(*) from readings'))[0]?.[0]);

function* numbered(total: number, at = -1, odd: object = {}) {
  for (let n = 0; n < total; n++) yield { code: `code ${n}`, note: 'x'.repeat(50), ...(n === at && odd) };
}

describe.each(['copy', 'insert'])('by %s', (verb) => {
  const open = () => new Weather({ ...database.options(), settings: verb === 'copy' ? {} : { role } });

  if (verb === 'insert') {
    beforeAll(() =>
      database.rows(`create role ${role}; grant all on readings, stations to ${role};
        alter table readings enable row level security;
        create policy anything on readings using (true) with check (code <> 'forbidden')`),
    );
    afterAll(() => database.rows(`drop owned by ${role}; drop role ${role}`));

    test('a row that a policy refuses is named', async () => {
      const error = await failureOf(open().readings.executeInsert(numbered(9, 4, { code: 'forbidden' })));
      expect(error).toMatchObject({ rowIndex: 4, sqlState: '42501' });
    });
  }

  test('conversions, defaults, owned values, references and derived classes apply, and nothing is tracked', async () => {
    const db = open();
    expect(await db.stations.executeInsert([{}, {}])).toBe(2);
    const rows = [
      { code: 'a', isDry: true, place: { town: 'Oslo' }, raw: Uint8Array.of(0, 92) },
      { code: 'b', level: 0, note: '', station: Object.assign(new Station(), { id: 2 }) },
      Object.assign(new Alarm(), { code: 'c', reason: 'flood' }),
    ];
    database.sent();
    expect(await db.readings.executeInsert(rows)).toBe(3);
    expect(database.sent().at(-1)).toMatch(new RegExp(`^${verb} `));
    expect(db.changeTracker.entries()).toEqual([]);
    const stored = await db.readings
      .include('station')
      .orderBy((r) => r.code)
      .toArray();
    expect(stored).toMatchObject([{ ...rows[0], level: 7 }, rows[1]!, { reason: 'flood', level: 7 }]);
    expect(stored[2]).toBeInstanceOf(Alarm);
    expect(await database.rows(`select "isDry" from readings where code = 'a'`)).toEqual([['Y']]);
  });

  test('any text arrives as it was given', async () => {
    const unit = fc.constantFrom('\\', '\t', '\n', '\r', 'N', '.', '"', ',', 'é', '😀');
    const notes = [
      '\\N',
      '\\.',
      '\n\\.\n',
      '€'.repeat(9000),
      ...fc.sample(fc.string({ unit }), { seed: 1, numRuns: 300 }),
    ];
    await open().readings.executeInsert(notes.map((note, n) => ({ code: `${n}`, note })));
    expect((await database.rows('select note from readings order by id')).flat()).toEqual(notes);
  });

  test.each([
    ['fails validation', { code: 'x'.repeat(41) }, ValidationError],
    ['repeats a value of a much earlier one', { code: 'code 3' }, UniqueViolationError],
    ['points at nothing', { station: Object.assign(new Station(), { id: 9 }) }, ForeignKeyViolationError],
  ])('a row that %s is named by its position, and nothing is stored', async (_, odd, expected) => {
    const error = await failureOf(open().readings.executeInsert(numbered(6000, 4321, odd)));
    expect([error.constructor, error.rowIndex]).toEqual([expected, 4321]);
    expect(error.message).toContain('row 4322 (index 4321)');
    expect(await count()).toBe(0);
  });

  test('it joins the current transaction, which goes on after a failure', async () => {
    const db = open();
    const work = db.transaction(async () => {
      await db.readings.executeInsert(numbered(3));
      await failureOf(db.readings.executeInsert([{ code: 'new' }, { code: 'code 0' }]));
      expect([await db.readings.count(), await count()]).toEqual([3, 0]);
      throw new Error('undo');
    });
    await expect(work).rejects.toThrow('undo');
    expect(await count()).toBe(0);
  });
});

test('the source is read no faster than its rows are stored', async () => {
  let [read, stored, lead] = [0, 0, 0];
  const log = ({ sql, rowCount }: { sql: string; rowCount: number }) => {
    if (sql.startsWith('copy')) stored += rowCount;
  };
  function* source() {
    for (; read < 3000; read++) {
      lead = Math.max(lead, read - stored);
      yield { code: `${read}`, note: 'x'.repeat(20_000) };
    }
  }
  expect(await new Weather({ ...database.options(), log }).readings.executeInsert(source())).toBe(3000);
  expect(lead).toBeLessThan(500);
});

test('the source may read through the same context, on a pool of one', async () => {
  const db = new Weather({ ...database.options(), pool: { max: 1 } });
  await db.readings.executeInsert(numbered(3000));
  async function* copies() {
    for await (const { code, note } of db.readings.stream()) yield { code: `${code} again`, note };
  }
  expect(await db.readings.executeInsert(copies())).toBe(3000);
  expect(await count()).toBe(6000);
});

test("a source's own error is passed on, and an abort ends the wait for a source that has gone quiet", async () => {
  const [db, controller] = [database.open(), new AbortController()];
  async function* source(end: () => Promise<never>) {
    yield* numbered(3000);
    await end();
  }
  await expect(db.readings.executeInsert(source(() => Promise.reject(new Error('disk'))))).rejects.toThrow(/^disk$/);
  const quiet = source(() => new Promise(() => controller.abort()));
  await expect(db.readings.executeInsert(quiet, { signal: controller.signal })).rejects.toThrow(OperationCanceledError);
  expect(await count()).toBe(0);
});

describe.each([
  ['alone', (_: Weather, work: () => Promise<number>) => work()],
  [
    'behind a statement in its transaction',
    (db: Weather, work: () => Promise<number>) =>
      db.transaction(async () => (await Promise.all([db.sql`select pg_sleep(0.1)`, work()]))[1]),
  ],
])('a source that runs by itself, %s', (name, around) => {
  // A pool that has yet to connect makes the longest wait.
  const open = (use: string) =>
    new Weather({
      connection: { connectionString: database.options().connection as string, application_name: use + name },
    });

  test('loses no line', async () => {
    const db = open('lines');
    const importing = () => {
      const lines = createInterface({ input: Readable.from(['a\nb\n', 'c\n']) });
      async function* rows() {
        for await (const code of lines) yield { code };
      }
      return db.readings.executeInsert(rows());
    };
    expect(await around(db, importing)).toBe(3);
    expect(await database.rows('select code from readings order by id')).toEqual([['a'], ['b'], ['c']]);
  });

  test('has its early error heard', async () => {
    const db = open('error');
    const importing = () => db.readings.executeInsert(createReadStream(`${__filename}.missing`));
    await expect(around(db, importing)).rejects.toThrow(/ENOENT/);
  });
});

test('a stream that reads ahead through the same context feeds an import within a transaction', async () => {
  const db = database.open();
  await db.readings.executeInsert(numbered(600));
  const copies = () =>
    Readable.from(db.readings.stream({ batchSize: 7 })).map(({ code }) => ({ code: `${code} again` }));
  expect(await db.transaction(() => db.readings.executeInsert(copies()))).toBe(600);
});

test('an import that is aborted while it waits for its turn leaves the transaction usable', async () => {
  const db = database.open();
  await db.transaction(async () => {
    const slow = db.sql`select pg_sleep(0.3)`;
    await new Promise((resolve) => setTimeout(resolve, 20));
    const importing = db.readings.executeInsert(numbered(3), { signal: AbortSignal.timeout(20) });
    await expect(importing).rejects.toThrow(OperationCanceledError);
    await slow;
    await db.readings.executeInsert(numbered(2));
  });
  expect(await count()).toBe(2);
});

test('a source that was started is closed if the import cannot begin', async () => {
  let isClosed = false;
  async function* source() {
    try {
      yield* numbered(3);
    } finally {
      isClosed = true;
    }
  }
  const url = new URL(database.options().connection as string);
  url.pathname += '_missing';
  const error = await failureOf(new Weather({ connection: url.href }).readings.executeInsert(source()));
  expect([error.name, isClosed]).toEqual(['ConnectionError', true]);
});

test('what the source writes before its first row is rolled back with the import', async () => {
  const db = database.open();
  async function* source() {
    await db.sql`insert into stations default values`;
    yield* [{ code: 'twice' }, { code: 'twice' }];
  }
  await expect(db.readings.executeInsert(source())).rejects.toThrow(UniqueViolationError);
  expect(await database.rows('table stations')).toEqual([]);
});

test("COPY runs under the context's settings", async () => {
  await database.rows(`create schema east; create table east.readings (like readings including all);
    alter table east.readings alter level set default current_setting('app.level')::int`);
  const db = new Weather({ ...database.options(), settings: { search_path: 'east', 'app.level': 3 } });
  await db.readings.executeInsert(numbered(5000));
  expect(database.sent().at(-1)).toMatch(/^copy /);
  expect(await database.rows('select level, count(*)::int from east.readings group by 1')).toEqual([[3, 5000]]);
  expect(await count()).toBe(0);
});

test("a table's rules are followed, which COPY would go round", async () => {
  await database.rows('create rule tally as on insert to readings do also insert into stations default values');
  await database.open().readings.executeInsert(numbered(1));
  await database.rows('drop rule tally on readings');
  expect(await database.rows('select id from stations')).toEqual([[1]]);
});

test('no rows are no error, and what is not rows is refused', async () => {
  const { readings } = database.open();
  expect(await readings.executeInsert([])).toBe(0);
  await expect(readings.executeInsert({ code: 'a' } as never)).rejects.toThrow(/iterable/);
  await expect(readings.executeInsert([{ code: 'a' }, null as never])).rejects.toThrow(/row 2 .*given null/);
  await expect(readings.executeInsert([{ cod: 'a' } as never])).rejects.toThrow(/row 1 .*no member "cod"/);
});

test('on PGlite it sends batches, also from a stream of the one connection', async () => {
  const { output } = runScript(`
    const { DbContext } = require(${JSON.stringify(require.resolve('../../src/context/db-context'))});
    class Note { id = 0; text = ''; }
    class Notes extends DbContext { notes = this.set(Note); }
    const db = new Notes({ connection: 'pglite:memory' });
    await db.database.ensureCreated();
    const seen = [await db.notes.executeInsert(Array.from({ length: 3000 }, (_, n) => ({ text: 'note ' + n })))];
    seen.push(await db.notes.executeInsert((async function* () { for await (const { text } of db.notes.stream()) yield { text }; })()));
    seen.push(await db.notes.executeInsert([{ id: -1 }, { id: 7 }]).catch((error) => error.rowIndex), await db.notes.count());
    console.log(JSON.stringify(seen));`);
  expect(JSON.parse(await output)).toEqual([3000, 3000, 1, 6000]);
}, 360_000);
