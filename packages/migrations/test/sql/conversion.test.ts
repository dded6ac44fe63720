import { quoteLiteral } from '@keelson/postgres';
import { MigrationError, migrate } from '../../src';
import { operationSql } from '../../src/sql/operation-sql';
import { migration, useDatabase } from '../support/database';

const database = useDatabase();
const { query } = database;

async function convert(from: string, value: string, to: string): Promise<void> {
  await query(`create table t (zone ${from})`);
  await query(`insert into t values (${quoteLiteral(value)}), (null)`);
  const change = migration('1_Retype', (m) => {
    m.sql("set local time zone 'Pacific/Auckland'");
    m.alterColumnType({ table: 't', name: 'zone', from, to });
  });
  await migrate(database.session, { migrations: [change] });
}

test.each([
  ['character varying(10)', 'abc', 'character varying(3)', 'abc'],
  ['text', "it's", 'character varying(4)', "it's"],
  ['numeric(10,4)', '1.5000', 'numeric(10,2)', '1.50'],
  ['numeric(10,2)', '7.00', 'integer', '7'],
  ['double precision', '3', 'integer', '3'],
  ['double precision', '0.30000000000000004', 'numeric', '0.30000000000000004'],
  ['real', '0.1', 'double precision', '0.1'],
  ['double precision', '0.1', 'real', '0.1'],
  ['numeric', '0.10', 'double precision', '0.1'],
  ['bigint', '5', 'smallint', '5'],
  ['bigint', '1', 'boolean', 'true'],
  ['boolean', 'true', 'bigint', '1'],
  ['integer', '42', 'text', '42'],
  ['text', '42', 'integer', '42'],
  ['text', '1.5', 'numeric(4,2)', '1.50'],
  ['text', '{"a":1}', 'jsonb', '{"a":1}'],
  ['text', '0192F3A0-0000-7000-8000-000000000001', 'uuid', '0192f3a0-0000-7000-8000-000000000001'],
  ['text', '2024-03-01T10:00:00+02:00', 'timestamptz', '2024-03-01 08:00:00+00'],
  ['text', 'é\\', 'bytea', '\\xc3a95c'],
  ['timestamp with time zone', '2024-03-01 00:00:00+00', 'date', '2024-03-01'],
  ['date', '2024-03-01', 'timestamp with time zone', '2024-03-01 00:00:00+00'],
  ['timestamp', '2024-03-01 10:00', 'timestamptz', '2024-03-01 10:00:00+00'],
  ['text', 'a,b', 'text[]', '{"a,b"}'],
  ['integer[]', '{4}', 'integer', '4'],
  ['integer[]', '{1,NULL}', 'text[]', '{1,NULL}'],
  ['text[]', '{a,b}', 'jsonb', '["a","b"]'],
  ['jsonb', '[1,2]', 'integer[]', '{1,2}'],
  ['jsonb', '12', 'integer', '12'],
  ['jsonb', '{"a":1}', 'text', '{"a": 1}'],
])('%s %j becomes %s', async (from, value, to, expected) => {
  await convert(from, value, to);
  const matches = `zone = ${quoteLiteral(expected)}::${to} and pg_typeof(zone) = ${quoteLiteral(to)}::regtype`;
  expect(await query(`select ${matches} from t order by 1`)).toEqual(['t', 'null']);
});

test.each([
  ['character varying(10)', 'abcd', 'character varying(3)'],
  ['text', 'abc  ', 'character varying(3)'],
  ['text', 'ab ', 'character(3)'],
  ['integer', '1234', 'character varying(3)'],
  ['numeric(10,4)', '1.2345', 'numeric(10,2)'],
  ['numeric', '1.5', 'integer'],
  ['numeric', '0.12345678901234567890', 'double precision'],
  ['double precision', '19.99', 'integer'],
  ['double precision', '19.999', 'numeric(6,2)'],
  ['double precision', '0.123456789012', 'real'],
  ['bigint', '9007199254740993', 'double precision'],
  ['bigint', '3000000000', 'integer'],
  ['integer', '2', 'boolean'],
  ['text', '007', 'integer'],
  ['text', '1.234', 'numeric(4,2)'],
  ['text', '0.12345678901234567890', 'double precision'],
  ['text', '2024-03-01 10:00', 'date'],
  ['text', '2024-03-01 10:00+02', 'timestamp'],
  ['text', '10:00:00.5', 'time(0)'],
  ['text', '1 day 02:00', 'interval day'],
  ['timestamp with time zone', '2024-03-01 10:00:00+00', 'date'],
  ['timestamp with time zone', '2024-03-01 10:00:00.123456+00', 'timestamp(3) with time zone'],
  ['interval', '1.5 seconds', 'interval(0)'],
  ['bit(4)', '1011', 'bit(2)'],
  ['text[]', '{abcd}', 'character varying(3)[]'],
  ['character varying(9)[]', '{"abc "}', 'character varying(3)[]'],
  ['numeric[]', '{1,1.5}', 'integer[]'],
  ['timestamptz[]', '{"2024-03-01 10:00:00+00"}', 'date[]'],
  ['integer[]', '{1,2}', 'integer'],
  ['integer[]', '{}', 'integer'],
  ['integer[]', '[0:0]={1}', 'integer'],
  ['numeric[]', '{1.5}', 'integer'],
  ['numeric', '1.5', 'integer[]'],
  ['jsonb', '1.55', 'numeric(3,1)'],
  ['jsonb', '["[a]"]', 'text[]'],
  ['jsonb', '"2024-03-01T10:00:00Z"', 'date'],
  ['jsonb', '"abcdef"', 'character varying(3)'],
])('%s %j is not bent into %s', async (from, value, to) => {
  await expect(convert(from, value, to)).rejects.toMatchObject({
    constructor: MigrationError,
    message: expect.stringMatching(/alterColumnType t\.zone[\s\S]*rolled back whole[\s\S]*using/),
  });
  expect(await query(`select zone = ${quoteLiteral(value)}::${from} from t order by 1`)).toEqual(['t', 'null']);
});

test('an empty column goes from any type to any other', async () => {
  const scalars =
    'text,varchar(3),char(2),smallint,bigint,numeric(5),real,float8,boolean,date,timestamptz,time,interval,uuid,bytea,json,jsonb,mood';
  const types = scalars.split(',').flatMap((type) => [type, `${type}[]`]);
  await query(`create type mood as enum ('calm')`);
  const failures: string[] = [];
  for (const from of types) {
    await query(`create table t (${types.map((_, index) => `c${index} ${from}`)})`);
    await query('insert into t default values');
    for (const [index, to] of types.entries()) {
      const [sql] = operationSql({ kind: 'alterColumnType', table: 't', name: `c${index}`, from, to });
      await database.session.executeScript(sql!).catch((error) => failures.push(`${from} to ${to}: ${error.message}`));
    }
    await query('drop table t');
  }
  expect(failures).toEqual([]);
});

test('`using` converts as its author says', async () => {
  await database.session.executeScript('create table t (c numeric); insert into t values (1.6)');
  const step = { table: 't', name: 'c', from: 'numeric', to: 'integer', using: 'floor(c) -- down' };
  await migrate(database.session, { migrations: [migration('1_Floor', (m) => m.alterColumnType(step))] });
  expect(await query('select c from t')).toEqual(['1']);
});

test('a widening neither reads nor rewrites the table', async () => {
  await query('create table t (c varchar(3))');
  const before = await query(`select pg_relation_filenode('t')`);
  const statements = operationSql({ kind: 'alterColumnType', table: 't', name: 'c', from: 'varchar(3)', to: 'text' });
  expect(statements).toEqual(['alter table "t" alter column "c" type text']);
  await query(statements[0]!);
  expect(await query(`select pg_relation_filenode('t')`)).toEqual(before);
});

test("a domain's hidden length cuts nothing", async () => {
  await query('create domain code as varchar(3)');
  await expect(convert('text', 'abcd', 'code')).rejects.toThrow(/would cut/);
});
