import { openSession } from '@keelson/postgres';
import { createScript } from '@keelson/schema';
import { diffModels, type Migration, migrate, migrationScript, recordMigrations, type StoredModel } from '../../src';
import { migration, replay, useDatabase } from '../support/database';
import { column, model, reference, table } from '../support/models';

const database = useDatabase();
const { query } = database;
const run = (sql: string) => database.session.executeScript(sql);

const byRunner = (each: Migration) => migrate(database.session, { migrations: [each] });
const byScript = (each: Migration) =>
  database.session.withConnection((executor) =>
    executor.executeScript(migrationScript(recordMigrations([each]), { idempotent: true })).catch(async (error) => {
      await executor.executeScript('rollback');
      throw error;
    }),
  );

const definitions = () =>
  query(`select conname, pg_get_constraintdef(oid), obj_description(oid) from pg_constraint
    where connamespace = 'public'::regnamespace and contype <> 'n' and conname !~ '^__'
    union all select relname, pg_get_indexdef(oid), concat(obj_description(oid), indisclustered, indisreplident)
    from pg_index join pg_class on oid = indexrelid where relnamespace = 'public'::regnamespace and relname !~ '^__' order by 1, 2`);

describe.each([
  ['the runner', byRunner],
  ['a script', byScript],
])('in %s', (_, apply) => {
  /** Builds `from`, lets `byHand` loose on it, and gives the migration to `to`. */
  async function prepare(from: StoredModel, byHand: string, to: StoredModel, answers = {}): Promise<Migration> {
    await run(`${createScript(from.schema)}${byHand}`);
    return migration('1_Change', replay(diffModels(from, to, answers).up));
  }

  describe('a computed column that is made anew', () => {
    const people = (length: number, name = 'norm') =>
      model([
        table('people', [
          column('email', `varchar(${length})`),
          column(name, 'text', { member: 'norm', computedSql: 'lower(email)' }),
        ]),
      ]);
    const byHand = `create unique index one_email on people (md5(norm), id) with (fillfactor = 70);
      comment on index one_email is '100% sure'; alter table people cluster on one_email;
      alter table people add constraint long_enough check (length(norm) > 2) not valid;
      create statistics pairs on id, norm from people;
      grant select (norm) on people to pg_monitor; comment on column people.norm is 'why';
      alter table people alter norm set statistics 7, alter norm set storage external`;
    const settings = () =>
      query(`select attacl, col_description(attrelid, attnum), attstattarget, attstorage, (select count(*) from pg_statistic_ext)
        from pg_attribute where attrelid = 'people'::regclass and attname = 'norm'`);

    test('keeps its indexes, checks, statistics, grants and settings', async () => {
      const change = await prepare(people(50), byHand, people(80));
      const before = [await definitions(), await settings()];
      await apply(change);
      expect([await definitions(), await settings()]).toEqual(before);
    });

    test('under another name is refused, until their loss is said to be meant', async () => {
      const change = await prepare(people(50), byHand, people(80, 'plain'));
      await expect(apply(change)).rejects.toThrow(/index one_email[\s\S]*discards: \[.*'long_enough'/);
      await apply({ ...change, discards: ['one_email', 'long_enough', 'pairs', 'norm'] });
      expect(await query('select plain from people')).toEqual([]);
    });

    test('leaves to the migration what its own SQL makes again', async () => {
      const { up } = await prepare(people(50), 'create index own on people (norm)', people(80));
      await apply(migration('1_Change', (m) => void [up(m), m.sql('create index own on people (norm, id)')]));
      expect((await definitions()).join()).toContain('(norm, id)');
    });
  });

  test('a dropped column takes an index of its own along, but not one that also covers others', async () => {
    const byHand = 'create index alone on t (b); create unique index shared on t (a, b)';
    const change = await prepare(
      model([table('t', [column('a'), column('b')])]),
      byHand,
      model([table('t', [column('a')])]),
    );
    await expect(apply(change)).rejects.toThrow(/would lose index shared, which/);
    await run('drop index shared');
    await apply(change);
    expect(await query(`select to_regclass('alone')`)).toEqual(['null']);
  });

  describe('a foreign key that is made anew', () => {
    const shops = (type: string, name = 'shop') =>
      model([
        table('shops', [column('id', type)]),
        table('items', [column(name, type, { member: 'shop', nullable: true })], {
          foreignKeys: [reference(name, 'shops')],
        }),
      ]);
    const adopt = (
      options: string,
    ) => `alter table items drop constraint "FK_shop"; insert into items values (1, 'gone');
      alter table items add constraint "FK_shop" foreign key (shop) references shops ${options} not valid;
      comment on constraint "FK_shop" on items is 'ours'`;

    test.each(['match full on update cascade deferrable initially deferred', 'on delete set default deferrable'])(
      'keeps %s, its comment and its old rows, under a new name too',
      async (options) => {
        const change = await prepare(shops('varchar(10)'), adopt(options), shops('varchar(20)', 'store'));
        const before = await definitions();
        await apply(change);
        expect(await definitions()).toEqual(
          before.map((line) => line.replace('FK_shop', 'FK_store').replace('(shop)', '(store)')),
        );
      },
    );
  });

  describe('an index that is made anew', () => {
    const indexed = (type: string) =>
      model([table('t', [column('c', type)], { indexes: [{ name: 'IX', columns: [{ name: 'c' }], unique: true }] })]);

    test.each([
      `alter index "IX" set (fillfactor = 50); comment on index "IX" is 'x'; alter table t replica identity using index "IX"`,
      `drop index "IX"; alter table t add constraint "IX" unique (c) deferrable; comment on constraint "IX" on t is 'x'`,
      `alter table t add constraint "IX" unique using index "IX"`,
    ])('is as it was after: %s', async (byHand) => {
      const change = await prepare(indexed('text'), byHand, indexed('varchar(9)'));
      const before = await definitions();
      await apply(change);
      expect(await definitions()).toEqual(before);
    });

    test('is refused where an option is part of its definition', async () => {
      const byHand = 'drop index "IX"; alter table t add constraint "IX" unique (c) include (id)';
      await expect(apply(await prepare(indexed('text'), byHand, indexed('varchar(9)')))).rejects.toThrow(
        /"IX" \(include\)/,
      );
    });

    test('in a later transaction is refused where it has options', async () => {
      await prepare(indexed('text'), `comment on index "IX" is 'x'`, indexed('text'));
      const change = migration('1_Change', (m) => {
        m.dropIndex({ name: 'IX' });
        m.createIndex({ table: 't', name: 'IX', columns: [{ name: 'c' }], concurrently: true });
      });
      const attempt =
        apply === byRunner
          ? apply(change)
          : run(
              migrationScript(recordMigrations([change]))
                .split(/^commit;$/m, 2)
                .join('')
                .replaceAll(/^begin;$/gm, ''),
            );
      await expect(attempt).rejects.toThrow(/"IX" \(index comment\).*later transaction/);
    });
  });

  test('an enum that is made anew keeps its comment and grants, and names an index that is in the way', async () => {
    const rigged = (...labels: string[]) =>
      model([table('t', [column('c', '"rig"')])], { enums: [{ name: 'rig', labels }] });
    const byHand = `comment on type rig is 'sails'; revoke all on type rig from public; grant usage on type rig to pg_monitor;
      create index only_a on t (id) where c = 'a'`;
    const change = await prepare(rigged('a', 'b'), byHand, rigged('a'));
    const type = () => query(`select obj_description(oid), typacl from pg_type where typname = 'rig'`);
    const before = await type();
    await expect(apply(change)).rejects.toThrow(/in the way: index only_a/);
    await run('drop index only_a');
    await apply(change);
    expect(await type()).toEqual(before);
  });

  test('a column that is widened keeps its storage', async () => {
    const sized = (type: string) => model([table('t', [column('c', type)])]);
    await apply(
      await prepare(
        sized('varchar(5)'),
        'alter table t alter c set storage external, alter c set compression pglz',
        sized('text'),
      ),
    );
    expect(
      await query(
        `select attstorage, attcompression from pg_attribute where attrelid = 't'::regclass and attname = 'c'`,
      ),
    ).toEqual(['e|p']);
  });

  test.each([
    ['view list', 'create view list as select c from t'],
    ['policy mine', `create policy mine on t using (c = 'a')`],
    [
      'trigger watch',
      'create trigger watch before update of c on t for each row execute function suppress_redundant_updates_trigger()',
    ],
  ])('a step that %s blocks names it', async (name, byHand) => {
    const from = model([table('t', [column('c', 'varchar(5)')])]);
    await expect(apply(await prepare(from, byHand, model([table('t', [column('c')])])))).rejects.toThrow(name);
    await expect(apply(migration('1_Drop', (m) => m.dropColumn({ table: 't', name: 'c' })))).rejects.toThrow(name);
  });

  describe.each([
    ['a serial column', 'serial'],
    ['an identity', 'integer generated by default as identity'],
  ])('%s', (_, live) => {
    const keyed = (type: string, identity?: 'byDefault' | 'always') =>
      model([table('t', [column('id', type, { identity })])]);
    const [identity, serial] = [keyed('integer', 'byDefault'), keyed('serial')];
    const byHand = `drop table t; create table t (id ${live} constraint "PK_t" primary key);
      alter sequence t_id_seq increment 5; select setval('t_id_seq', 100)`;
    const next = () => query('insert into t default values returning id');

    test.each([
      [identity, keyed('bigint', 'byDefault')],
      [serial, keyed('bigserial')],
      [serial, keyed('bigint', 'always')],
      [identity, keyed('bigserial')],
    ])('that is widened goes on counting, past the old limit (%#)', async (from, to) => {
      await apply(await prepare(from, byHand, to));
      expect(await next()).toEqual(['105']);
      await query(`select setval(pg_get_serial_sequence('t', 'id'), 2147483647)`);
      expect(await next()).toEqual(['2147483652']);
    });

    test('can become generated always', async () => {
      await apply(await prepare(identity, byHand, keyed('integer', 'always')));
      expect(await next()).toEqual(['105']);
      await expect(query('insert into t values (1)')).rejects.toMatchObject({ sqlState: '428C9' });
    });

    test.each([identity, serial])('can stop being generated (%#)', async (from) => {
      await apply(await prepare(from, byHand, keyed('integer')));
      await expect(next()).rejects.toMatchObject({ sqlState: '23502' });
    });
  });

  test('an alternate key that is only an index can be renamed and dropped', async () => {
    await run('create table t (c text); create unique index "AK" on t (c)');
    await apply(
      migration('1_Change', (m) => {
        m.renameConstraint({ table: 't', name: 'AK', to: 'AK2' });
        m.dropConstraint({ table: 't', name: 'AK2' });
      }),
    );
    expect(await definitions()).toEqual([]);
  });

  test.each<[string, Migration['up']]>([
    ['a fill', (m) => m.setNotNull({ table: 't', name: 'up', fill: '1' })],
    [
      'hand-written SQL',
      (m) => {
        m.sql('update t set up = 1');
        m.setNotNull({ table: 't', name: 'up' });
        m.sql('insert into t values (2, 3); insert into t values (3, 2)');
      },
    ],
  ])('a deferred key does not keep a table from being altered after %s', async (_, up) => {
    await run(
      'create table t (id integer primary key, up integer references t deferrable initially deferred); insert into t values (1)',
    );
    await apply(migration('1_Change', up));
    expect(await query('select up from t where id = 1')).toEqual(['1']);
  });

  test.each<[string, Migration['up']]>([
    ['a narrowing', (m) => m.alterColumnType({ table: 't', name: 'c', from: 'text', to: 'varchar(2)' })],
    ['a replacement', (m) => m.replaceValues({ table: 't', name: 'c', values: { long: 'x' } })],
    [
      'a foreign key',
      (m) =>
        m.addForeignKey({ table: 't', name: 'FK', columns: ['n'], principal: { name: 't' }, principalColumns: ['id'] }),
    ],
    ['a copy by hand', (m) => m.sql('update t set n = id')],
    ['a copy outside the transaction', (m) => m.sql('update t set n = id', { transaction: false })],
  ])('%s fails where row-level security hides rows', async (_, up) => {
    await run(`create table t (id integer primary key, c text, n integer); insert into t values (1, 'long', 9);
      alter table t owner to pg_monitor, enable row level security, force row level security; grant all on schema public to pg_monitor;
      create table __keelson_migrations (id text primary key, format integer, checksum text, state text, steps_done integer, applied_at timestamptz);
      grant all on __keelson_migrations to pg_monitor`);
    const asOwner = openSession({
      connection: { connectionString: database.url, options: '-c role=pg_monitor' },
      pool: { max: 1 },
    });
    const migrations = [migration('1_Change', up)];
    const attempt =
      apply === byRunner
        ? migrate(asOwner, { migrations })
        : asOwner.withConnection((own) =>
            own
              .executeScript(migrationScript(recordMigrations(migrations)))
              .finally(() => own.executeScript('rollback')),
          );
    await expect(attempt).rejects.toThrow(/row-level security/);
    expect(await query('select * from t')).toEqual(['1|long|9']);
  });
});
