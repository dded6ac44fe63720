import { type MigrationBuilder, recordMigrations } from '../../src';
import { migration } from '../support/database';

const record = (up: (m: any) => void) => recordMigrations([migration('1_A', up)])[0]!;

test.each<[string, (m: any) => unknown, RegExp]>([
  ['an unknown step', (m) => m.addColum({}), /no step 'addColum'. Did you mean 'addColumn'/],
  [
    'a misspelled setting',
    (m) => m.addColumn({ table: 't', name: 'c', type: 'text', nullabel: true }),
    /Did you mean 'nullable'/,
  ],
  ['a missing setting', (m) => m.dropColumn({ table: 't' }), /dropColumn.name must be a string/],
  [
    'a number for a value',
    (m) => m.insertRows({ table: 't', rows: [{ id: 1 }] }),
    /rows\[0\].id must be a string or null/,
  ],
  ['a filter that matches every row', (m) => m.deleteRows({ table: 't', keys: [{}] }), /must name a column/],
  [
    'an undefined filter value',
    (m) => m.deleteRows({ table: 't', keys: [{ id: undefined }] }),
    /must be a string or null/,
  ],
  ['an async function', async (m) => m.sql('select 1'), /remove `async`/],
  ['a commit', (m) => m.sql('select 1; /* now */ COMMIT'), /begins or ends a transaction/],
  ['two statements outside the transaction', (m) => m.sql('vacuum; vacuum', { transaction: false }), /one statement/],
])('%s is refused', (_, up, message) => {
  expect(() => record(up)).toThrow(message);
});

test.each([
  `do $$ begin perform 1; end $$; select ';commit', "a;end" -- ; commit`,
  'create function f() returns int begin atomic select case when true then 1 end; end; select 1',
  'savepoint a; rollback to a',
])('%s is no transaction statement', (sql) => {
  expect(record((m) => m.sql(sql)).steps('up')).toEqual([{ kind: 'sql', sql }]);
});

test('a checksum depends on the steps, and not on key order, undefined, a BOM or line ends', () => {
  const written = (m: MigrationBuilder) => {
    m.dropColumn({ table: 't', name: 'c' });
    m.sql('select\n1');
  };
  const respelled = (m: MigrationBuilder) => {
    m.dropColumn({ name: 'c', schema: undefined, table: 't' });
    m.sql('\uFEFFselect\r\n1', {});
  };
  expect(record(respelled).checksum).toBe(record(written).checksum);
  expect(record((m) => m.dropColumn({ table: 't', name: 'c' })).checksum).not.toBe(record(written).checksum);
});

test('a later format and a repeated id are refused', () => {
  const first = migration('1_A', () => {});
  expect(() => recordMigrations([{ ...first, format: 2 }])).toThrow(/has format 2.*Upgrade Keelson/);
  expect(() => recordMigrations([first, first])).toThrow(/Two migrations have the id 1_A/);
});
