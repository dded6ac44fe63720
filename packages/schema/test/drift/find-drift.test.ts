import { describeNeeding } from '../../../testing/test/support/server-features';
import { type ColumnSchema, createScript, DriftCheckError, findDrift, readCatalogue } from '../../src';
import { marina } from '../support/marina';
import { schema, table, useScratchDatabase } from '../support/scratch';

const db = useScratchDatabase();
const oneTable = (...columns: ColumnSchema[]) => schema({ tables: [table('t', { columns })] });

describeNeeding('pg_trgm')('findDrift finds nothing', () => {
  const loosely = schema({
    enums: [{ name: 'Mood', schema: 'public', labels: ['up'] }],
    sequences: [{ name: 'S', type: 'integer', start: '1', increment: '1', min: '1', max: '2147483647' }],
    tables: [
      table('t', {
        schema: 'public',
        comment: '',
        columns: [
          { name: 'id', type: 'bigserial' },
          { name: 'a', type: 'VARCHAR(10)', defaultSql: "'it''s'", collation: 'default' },
          { name: 'b', type: 'timestamptz(3)', defaultSql: "'2020-01-01T00:00:00+02:00'" },
          { name: 'c', type: 'jsonb', defaultSql: `'{"b":1,  "a":[]}'` },
          { name: 'd', type: 'int4[]', defaultSql: 'array[]::int[]' },
          { name: 'e', type: '"public"."Mood"', defaultSql: "'up'" },
          { name: 'f', type: 'int', defaultSql: `NEXTVAL('"S"')` },
          { name: 'g', type: 'decimal(8, 2)', defaultSql: '-1', nullable: true },
          { name: 'h', type: 'text', computedSql: `UPPER("a")||'x'` },
          { name: 'i', type: 'text', defaultSql: 'null', nullable: true },
        ],
        checks: [{ name: 'ck', sql: `t.a in ('x', 'y') AND g BETWEEN 1 AND 2` }],
        indexes: [
          { name: 'ix', columns: [{ name: 'f', operatorClass: 'int4_ops' }], method: 'BTREE', filter: `"a" != ''` },
        ],
      }),
    ],
  });

  it('in a database that the script built, however the SQL was spelled', async () => {
    await db.run(createScript(loosely));
    expect(await findDrift(db.session, loosely)).toEqual([]);
  });

  it('after a dump and restore, which makes Postgres parse its own output', async () => {
    await db.run(createScript(loosely));
    const before = (await readCatalogue(db.session)).schema.tables[0]!.checks[0]!.sql;
    await db.run(`alter table t drop constraint ck, add constraint ck check (${before})`);
    expect(await findDrift(db.session, loosely)).toEqual([]);
  });

  it('for names that Postgres cuts at 63 bytes', async () => {
    const long = (last: string) => `${last}${'ö'.repeat(40)}`;
    const expected = schema({
      tables: [
        table(long('tt'), {
          schema: long('s'),
          columns: [{ name: long('cc'), type: 'int' }],
          primaryKey: { name: long('pk'), columns: [long('cc')] },
          indexes: [{ name: long('i'), columns: [{ name: long('cc') }], filter: `"${long('cc')}">0` }],
        }),
      ],
    });
    await db.run(createScript(expected));
    expect(await findDrift(db.session, expected)).toEqual([]);
  });

  it('where a serial column stands for an identity, or a constant has another form', async () => {
    await db.run(`create table t (id serial, n numeric not null default 5, tags text[] not null default '{}')`);
    const expected = oneTable(
      { name: 'id', type: 'integer', identity: 'byDefault' },
      { name: 'n', type: 'numeric', defaultSql: '5.0' },
      { name: 'tags', type: 'text[]', defaultSql: 'array[]::text[]' },
    );
    expect(await findDrift(db.session, expected)).toEqual([]);
  });

  it('in what a model cannot say, in excluded tables and in schemas that it does not use', async () => {
    await db.run(`${createScript(marina)}
      create index on fleet.boats (lower(name)); create view v as select 1;
      alter table fleet.boats alter constraint fk_dock deferrable;
      create schema other; create table other.t (); create table legacy (id serial)`);
    const excludedTables = [{ name: 'legacy', schema: 'public' }];
    expect(await findDrift(db.session, marina, { excludedTables })).toEqual([]);
  });
});

describeNeeding('pg_trgm')('findDrift passes over', () => {
  it('objects that it is told of by name, but not others', async () => {
    await db.run(`${createScript(marina)}
      create table by_hand (); alter table docks add by_hand int, add other int; create index ix_by_hand on docks (other)`);
    expect(await findDrift(db.session, marina, { ignoredNames: ['by_hand', 'ix_by_hand'] })).toEqual([
      'Column "docks"."other" is in the database, but not in the model.',
    ]);
  });

  it('unmapped tables on request, and the foreign keys to them', async () => {
    await db.run('create table other (id int primary key); create table t (n int not null references other)');
    expect(await findDrift(db.session, oneTable({ name: 'n', type: 'integer' }), { ignoreUnmapped: true })).toEqual([]);
  });
});

describeNeeding('pg_trgm')('findDrift reports', () => {
  const boats = '"fleet"."boats"';
  const alter = 'alter table fleet.boats';
  it.each([
    ['create table extra (id serial)', 'Table "extra" is in the database, but not in the model.'],
    ['create sequence extra', 'Sequence "extra" is in the database, but not in the model.'],
    ['drop sequence countdown', 'Sequence "countdown" is missing from the database.'],
    [
      'alter sequence serials increment 2',
      'Sequence "serials" steps by 2 in the database, but steps by 1 in the model.',
    ],
    ['alter sequence countdown maxvalue 80', 'runs between 2 and 80 in the database, but runs between 2 and 90'],
    [`alter type fleet.rig add value 'yawl'`, `'yawl') in the database, but has the labels ('sloop',`],
    [`${alter} add extra int`, `Column ${boats}."extra" is in the database, but not in the model.`],
    [
      `${alter} alter name type varchar(41) collate "C"`,
      'is character varying(41) in the database, but is character varying(40)',
    ],
    [`${alter} alter name type varchar(40)`, 'has no collation in the database, but has the collation "C"'],
    [`${alter} alter dock drop not null`, `Column ${boats}."dock" is nullable in the database, but is not null`],
    [
      `${alter} alter id set generated by default`,
      'is generated by default as identity in the database, but is generated always',
    ],
    [`${alter} alter rig set default 'ketch''s'`, `has the default 'ketch''s'::fleet.rig in the database`],
    [`${alter} alter rig drop default`, 'has no default in the database'],
    [`${alter} alter dock set default 1`, 'has the default 1 in the database, but has no default in the model.'],
    [`${alter} alter twice drop expression`, 'is not computed in the database, but is computed as dock * 2'],
    [
      `comment on table fleet.boats is 'Some'`,
      `has the comment 'Some' in the database, but has the comment 'All boats'`,
    ],
    [`${alter} rename constraint pk_boats to pk`, 'has the primary key "pk" ("id") in the database'],
    [`${alter} drop constraint ak_boats`, `Unique constraint "ak_boats" on ${boats} is missing from the database.`],
    [
      `${alter} drop constraint ck_dock, add constraint ck_dock check (dock > 1)`,
      'is (dock > 1) in the database, but is (dock > 0)',
    ],
    [
      `${alter} drop constraint fk_dock, add constraint fk_dock foreign key (dock) references docks on delete cascade`,
      'is on delete cascade in the database, but is on delete no action',
    ],
    [
      'drop index fleet.ix_twice; create unique index ix_twice on fleet.boats (twice desc, id) include (rig, name) where dock < 8',
      'has the filter dock < 8 in the database, but has the filter dock < 9',
    ],
    [
      'drop index fleet.ix_twice; create unique index ix_twice on fleet.boats (twice, id) include (rig, name) where dock < 9',
      'is on ("twice", "id") in the database, but is on ("twice" desc, "id")',
    ],
  ])('one sentence after: %s', async (change, sentence) => {
    await db.run(`${createScript(marina)} ${change}`);
    expect(await findDrift(db.session, marina)).toEqual([expect.stringContaining(sentence)]);
  });

  it('all that an empty database lacks', async () => {
    expect(await findDrift(db.session, marina)).toEqual([
      'Extension "pg_trgm" is missing from the database.',
      'Enum "fleet"."rig" is missing from the database.',
      'Sequence "countdown" is missing from the database.',
      'Sequence "serials" is missing from the database.',
      'Table "docks" is missing from the database.',
      'Table "fleet"."boats" is missing from the database.',
    ]);
  });

  it('a type or default that the database does not know, and goes on', async () => {
    await db.run('create table t (a int not null, b int not null default 1, c int not null default 2)');
    const expected = oneTable(
      { name: 'a', type: 'nowhere.mood' },
      { name: 'b', type: 'int', defaultSql: 'missing()' },
      { name: 'c', type: 'int', defaultSql: '(2)' },
    );
    expect(await findDrift(db.session, expected)).toEqual([
      'Column "t"."a" is integer in the database, but is nowhere.mood in the model.',
      'Column "t"."b" has the default 1 in the database, but has the default missing() in the model.',
    ]);
  });
});

describe('findDrift', () => {
  it('neither runs defaults nor leaves anything behind', async () => {
    await db.run(`create sequence a; create sequence b; create table t (n bigint not null default nextval('a'))`);
    const classes = await db.rows('select count(*) from pg_class');
    const drift = await findDrift(db.session, oneTable({ name: 'n', type: 'int8', defaultSql: `nextval('b')` }));
    expect(drift).toContainEqual(expect.stringContaining(`has the default nextval('a'::regclass)`));
    expect(await db.rows('select is_called from a union all select is_called from b')).toEqual([['f'], ['f']]);
    expect(await db.rows('select count(*) from pg_class')).toEqual(classes);
  });

  it('does not wait for a transaction that is writing', async () => {
    const expected = schema({
      tables: [table('t', { columns: [{ name: 'n', type: 'int' }], checks: [{ name: 'ck', sql: 'n>0' }] })],
    });
    await db.run(createScript(expected));
    await db.session.withConnection(async (writer) => {
      await writer.executeScript('begin; lock table t in exclusive mode');
      try {
        expect(await findDrift(db.session, expected)).toEqual([]);
      } finally {
        await writer.executeScript('rollback');
      }
    });
  });

  it('says that it cannot tell, where temporary tables are forbidden', async () => {
    await db.run('create table t (n int not null)');
    const check = db.session.transaction(() => findDrift(db.session, oneTable({ name: 'n', type: 'int4' })), {
      readOnly: true,
    });
    await expect(check).rejects.toThrow(DriftCheckError);
    await expect(check).rejects.toThrow('TEMPORARY privilege');
  });
});
