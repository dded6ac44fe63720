import { inspect } from 'node:util';
import { ConstraintViolationError, UniqueViolationError } from '@keelson/postgres';
import { failureOf, useDatabase } from '../support/database';

const database = useDatabase(`
  drop table if exists crew, boats;
  create table boats (name text primary key check (name <> 'secret 2'), berth int not null);
  create table crew (boat text references boats on delete restrict);
  insert into boats values ('secret', 1);
  insert into crew values ('secret')`);

const everything = (error: unknown) => inspect(error, { depth: 10, showHidden: true }) + JSON.stringify(error);

test.each([
  ['insert into boats values ($1, 1)', 'secret', { name: 'UniqueViolationError', constraint: 'boats_pkey' }],
  ['insert into boats values ($1, 1)', 'secret 2', { name: 'CheckViolationError', constraint: 'boats_name_check' }],
  [
    'insert into boats values ($1, null)',
    'secret 3',
    { name: 'NotNullViolationError', table: 'boats', column: 'berth' },
  ],
  ['insert into crew values ($1)', 'secret 4', { name: 'ForeignKeyViolationError', schema: 'public', table: 'crew' }],
  ['delete from boats where name = $1', 'secret', { name: 'ForeignKeyViolationError', constraint: 'crew_boat_fkey' }],
  ['select $1::int', 'a" secret "b', { name: 'DatabaseError', sqlState: '22P02' }],
  ['select $1::jsonb', '{secret', { sqlState: '22P02' }],
  ['select $1::timestamptz', '2020-01-01 10:00 a/secret', { sqlState: '22023' }],
  ['select $1::tsquery', 'secret secret', { sqlState: '42601' }],
])('%s with %p gives a typed error that holds the value only on request', async (sql, value, expected) => {
  const plain = await failureOf(database.open().execute(sql, [value]));
  expect(plain).toMatchObject(expected);
  expect(everything(plain)).not.toContain('secret');
  const sensitive = await failureOf(database.open({ sensitiveLogging: true }).execute(sql, [value]));
  expect(sensitive).toMatchObject(expected);
  expect(sensitive.message).toContain('secret');
});

test("a violation can be told in the model's terms and stays what it was", async () => {
  const error = await failureOf(database.open().execute('insert into boats select * from boats'));
  expect(error).toBeInstanceOf(ConstraintViolationError);
  const named = error.withSubject({ entityName: 'Boat', members: ['name'], message: 'Boat.name is taken.' });
  expect(named).toBeInstanceOf(UniqueViolationError);
  expect(named).toMatchObject({ entityName: 'Boat', members: ['name'], sqlState: '23505', table: 'boats' });
  expect(named.stack).toContain('Boat.name is taken.');
});

test('the stack leads back to the code that asked', async () => {
  async function askingFunction() {
    await database.open().execute('select 1 / 0');
  }
  expect((await failureOf(askingFunction())).stack).toContain('askingFunction');
});
