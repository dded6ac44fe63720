import { openSession } from '@keelson/postgres';
import { createScript, type IndexSchema, type TableSchema } from '@keelson/schema';
import {
  type Answers,
  describeOperation,
  diffModels,
  type MigrateEvent,
  migrate,
  migrationScript,
  recordMigrations,
  type StoredModel,
} from '../../src';
import { migration, replay, stateOf, useDatabase } from '../support/database';
import { column, model, reference, table } from '../support/models';

const database = useDatabase();
const { query } = database;
const index = (name: string, on: string, more: Partial<IndexSchema> = {}): IndexSchema => ({
  name,
  columns: [{ name: on }],
  ...more,
});
const optional = { nullable: true };

const before = model([
  table('shops'),
  table('items', [column('shop', 'integer'), column('code'), column('note', 'text', optional)], {
    indexes: [index('IX_old', 'note')],
  }),
]);
const after = model([
  table('shops'),
  table('items', [column('shop', 'integer'), column('code'), column('note'), column('slug')], {
    foreignKeys: [reference('shop', 'shops')],
    checks: [{ name: 'CK', sql: `code <> ''` }],
    uniqueConstraints: [{ name: 'AK', columns: ['code'] }],
    indexes: [index('IX_shop', 'shop')],
  }),
]);
const fills = [
  { column: 'note', fill: 'none' },
  { column: 'slug', fillSql: `'s' || id` },
];
const rows = (count: number) =>
  `insert into shops values (1); insert into items select n, 1, 'c' || n from generate_series(1, ${count}) n`;

function changing(from: StoredModel, to: StoredModel, answers: Answers) {
  const { up, down } = diffModels(from, to, answers);
  return [migration('1_Change', replay(up), replay(down))];
}

async function build(from: StoredModel, sql: string): Promise<void> {
  await database.clear();
  await database.session.executeScript(`${createScript(from.schema)}${sql}`);
}

async function catalogue(): Promise<unknown> {
  const own = `'public'::regnamespace`;
  return [
    await stateOf(database.session),
    await query(
      `select conname, pg_get_constraintdef(oid), obj_description(oid) from pg_constraint where connamespace = ${own} order by 1`,
    ),
    await query(
      `select pg_get_indexdef(oid), indisvalid, obj_description(oid) from pg_index join pg_class on oid = indexrelid where relnamespace = ${own} order by 1`,
    ),
  ];
}

async function plainCatalogue(
  from: StoredModel,
  sql: string,
  to: StoredModel,
  answers: Answers = {},
): Promise<unknown> {
  await build(from, sql);
  await migrate(database.session, { migrations: changing(from, to, answers) });
  const result = await catalogue();
  await build(from, sql);
  return result;
}

test('each slow step takes its online form, and nothing is left to warn of', () => {
  const { up, warnings } = diffModels(before, after, { fills, online: true });
  const forms = up.map((step) =>
    [
      describeOperation(step).replace(/_[\da-f]{6}_/, '_'),
      ...['concurrently', 'notValid', 'usingIndex'].filter((key) => key in step),
    ].join(' '),
  );
  expect(forms).toEqual([
    'addColumn items.slug',
    'fillColumn items.slug',
    'fillColumn items.note',
    ...['slug', 'note'].flatMap((name) => [
      `addCheck items.not_null_${name} notValid`,
      `fillColumn items.${name}`,
      `validateConstraint items.not_null_${name}`,
      `setNotNull items.${name}`,
      `dropConstraint items.not_null_${name}`,
    ]),
    'createIndex items.AK concurrently',
    'createIndex items.IX_shop concurrently',
    'dropIndex IX_old concurrently',
    'addUniqueConstraint items.AK usingIndex',
    'addCheck items.CK notValid',
    'addForeignKey items.FK_shop notValid',
    'validateConstraint items.CK',
    'validateConstraint items.FK_shop',
  ]);
  expect(warnings).toEqual([]);
});

test('cut off after any statement, it resumes, and ends as the plain migration does', async () => {
  const expected = await plainCatalogue(before, rows(3), after, { fills });
  const migrations = changing(before, after, { fills, online: true });
  const progress = () => query('select state, steps_done from __keelson_migrations').catch(() => []);
  let cuts = 0;
  // Before a turn's eighth statement, it has only read.
  for (let allowed = 8, reached = ''; !reached.startsWith('applied'); cuts++) {
    const cut = new AbortController();
    let sent = 0;
    const session = openSession({ connection: database.url, log: () => ++sent === allowed && cut.abort() });
    await migrate(session, { migrations, signal: cut.signal }, () => {}).catch((error) =>
      expect([cut.signal.aborted, error]).toEqual([true, error]),
    );
    const now = String(await progress());
    allowed = now === reached ? allowed + 1 : 8;
    reached = now;
  }
  expect(cuts).toBeGreaterThan(50);
  expect(await catalogue()).toEqual(expected);
}, 120_000);

test('its script ends as the plain migration does', async () => {
  const expected = await plainCatalogue(before, rows(500), after, { fills });
  const script = migrationScript(recordMigrations(changing(before, after, { fills, online: true })), {
    lockTimeout: 1000,
  });
  await database.session.withConnection(async (executor) => {
    // As psql does, a statement at a time.
    for (const statement of script.match(/(?:(\$\w*\$)[\s\S]*?\1|'[^']*'|[^;])+/g)!)
      await executor.executeScript(statement);
  });
  expect(await catalogue()).toEqual(expected);
});

test('a fill commits batch by batch, reports its progress, and takes in rows that writers move or add', async () => {
  await build(before, `${rows(3000)}; analyze items`);
  const filling = migration('1_Fill', (m) =>
    m.fillColumn({ table: 'items', name: 'note', fillSql: 'upper(code)', batchSize: 500 }),
  );
  const events: MigrateEvent[] = [];
  let written: Promise<void> | undefined;
  await migrate(database.session, { migrations: [filling] }, (event) => {
    if (event.kind !== 'filling') return;
    events.push(event);
    written ??= database.session.executeScript(
      `update items set shop = 2 where id > 2500; insert into items values (0, 1, 'late')`,
    );
  });
  await written;
  expect(await query('select count(*) from items where note is distinct from upper(code) and id > 0')).toEqual(['0']);
  expect(Number(await query('select count(distinct xmin::text) from items'))).toBeGreaterThan(4);
  expect(events.length).toBeGreaterThan(4);
  expect(events.at(-1)).toMatchObject({ column: 'items.note', percent: 100 });
});

test('rows that break a new key stop the migration, leave no index behind, and can be mended', async () => {
  await build(before, `${rows(2)}; update items set code = 'same'`);
  const migrations = changing(before, after, { fills, online: true });
  await expect(migrate(database.session, { migrations })).rejects.toThrow(/createIndex items.AK[\s\S]*Mend the rows/);
  expect(await query(`select to_regclass('"AK"')`)).toEqual(['null']);
  await query(`update items set code = id`);
  expect((await migrate(database.session, { migrations })).applied).toEqual(['1_Change']);
});

describe('what is made anew', () => {
  const keyed = (settings: Partial<TableSchema>) => model([table('t', [column('a'), column('b')], settings)]);
  test.each<[string, Partial<TableSchema>, Partial<TableSchema>, string]>([
    [
      'a unique index',
      { indexes: [index('IX', 'a', { unique: true })] },
      { indexes: [index('IX', 'a', { unique: true, include: ['b'] })] },
      `alter table t add constraint "IX" unique using index "IX" deferrable; comment on constraint "IX" on t is 'x'`,
    ],
    [
      'a primary key',
      {},
      { primaryKey: { name: 'PK_t', columns: ['id', 'a'] } },
      `alter index "PK_t" set (fillfactor = 50)`,
    ],
    [
      'an index as a key',
      { indexes: [index('IX', 'a', { unique: true })] },
      { uniqueConstraints: [{ name: 'AK', columns: ['a'] }] },
      `comment on index "IX" is 'x'`,
    ],
  ])('%s serves until the new one is built, and hands its options on', async (_, old, now, byHand) => {
    const [from, to] = [keyed(old), keyed(now)];
    const { up, warnings } = diffModels(from, to, { online: true });
    expect([up[0], warnings]).toMatchObject([{ kind: 'createIndex', concurrently: true }, []]);
    const expected = await plainCatalogue(from, byHand, to);
    await migrate(database.session, { migrations: changing(from, to, { online: true }) });
    expect(await catalogue()).toEqual(expected);
  });

  test('a foreign key is back before its transaction ends, with its options', async () => {
    const shops = (type: string) =>
      model([
        table('shops', [column('id', type)]),
        table('items', [column('shop', type)], { foreignKeys: [reference('shop', 'shops')] }),
      ]);
    const [from, to] = [shops('varchar(5)'), shops('varchar(9)')];
    const byHand = 'alter table items alter constraint "FK_shop" deferrable';
    expect(
      diffModels(from, to, { online: true })
        .up.map(({ kind }) => kind)
        .slice(-3),
    ).toEqual(['alterColumnType', 'addForeignKey', 'validateConstraint']);
    const expected = await plainCatalogue(from, byHand, to);
    await migrate(database.session, { migrations: changing(from, to, { online: true }) });
    expect(await catalogue()).toEqual(expected);
  });
});

test('an index that cannot serve until its successor is built is named', () => {
  const indexed = (name: string, unique?: true) =>
    model([table('t', [column(name, 'text', { member: 'a' })], { indexes: [index('IX', name, { unique })] })]);
  expect(diffModels(indexed('a'), indexed('b', true), { online: true }).warnings).toEqual([
    expect.stringContaining('IX is dropped before'),
  ]);
});

test('a volatile default is filled in batches, without a rewrite', async () => {
  const [from, to] = [
    model([table('t')]),
    model([table('t', [column('token', 'uuid', { defaultSql: 'gen_random_uuid()' })])]),
  ];
  await build(from, 'insert into t values (1), (2)');
  const file = await query(`select pg_relation_filenode('t')`);
  await migrate(database.session, { migrations: changing(from, to, { online: true }) });
  expect(await query(`select pg_relation_filenode('t'), count(distinct token) from t`)).toEqual([`${file}|2`]);
});

test('an index on an expression is built and dropped concurrently', async () => {
  const from = model([table('t', [column('a')])]);
  const object = {
    type: 'index',
    name: 'lowered',
    on: { name: 't' },
    create: 'create unique index "lowered" on "t" (lower(a))',
    drop: 'drop index "lowered"',
  };
  const to = model(from.schema.tables as TableSchema[], { objects: [object] });
  expect(diffModels(from, to, { online: true })).toMatchObject({
    up: [{ concurrently: true }],
    down: [{ concurrently: true }],
    warnings: [],
  });
  await build(from, '');
  await migrate(database.session, { migrations: changing(from, to, { online: true }) });
  expect(await query(`select indisvalid from pg_index where indexrelid = 'lowered'::regclass`)).toEqual(['t']);
});

test.each<[string, TableSchema, Answers, RegExp]>([
  ['a rewrite', table('t', [column('a', 'bigint')]), {}, /changing t.a to bigint rewrites t.* Add a new column/],
  [
    'a computed column',
    table('t', [column('a', 'integer'), column('b', 'integer', { computedSql: 'a + 1' })]),
    {},
    /computed column t.b rewrites t.* Use an index/,
  ],
  [
    'a fill from a column that goes',
    table('t', [column('b')]),
    { fills: [{ column: 'b', fillSql: 'a::text' }] },
    /filling t.b .* migration of its own/,
  ],
  [
    'a partitioned table',
    table('t', [column('a', 'integer')], { indexes: [index('IX', 'a')], partitionBy: 'hash (id)' }),
    {},
    /building IX .* each partition/,
  ],
])('%s is named, with the way round it', (_, to, answers, message) => {
  const from = model([table('t', [column('a', 'integer')], { partitionBy: to.partitionBy })]);
  expect(diffModels(from, model([to]), { ...answers, online: true }).warnings).toEqual([
    expect.stringMatching(message),
  ]);
});
