import type { SeedRow } from '@keelson/schema';
import { change, useDatabase } from '../support/database';
import { column, model, reference, table } from '../support/models';

const database = useDatabase();
const { query } = database;

function marina(docks: SeedRow[], boats: SeedRow[] = []) {
  return model([
    table('boats', [column('dockId', 'integer')], {
      foreignKeys: [reference('dockId', 'docks', 'cascade')],
      rows: boats,
    }),
    table(
      'docks',
      [column('id', 'integer', { identity: 'byDefault' }), column('name'), column('note', 'text', { nullable: true })],
      {
        uniqueConstraints: [{ name: 'AK_name', columns: ['name'] }],
        rows: docks,
      },
    ),
  ]);
}
const [north, south] = [
  { id: '1', name: 'North' },
  { id: '5', name: 'South' },
];

test('principals are inserted first, and the sequence moves past them', async () => {
  const diff = await change(database, marina([]), '', marina([south], [{ id: '1', dockId: '5' }]));
  expect(diff.up.map(({ kind }) => kind)).toEqual(['insertRows', 'insertRows', 'catchUpSequence']);
  expect(await query(`insert into docks (name) values ('East') returning id`)).toEqual(['6']);
});

test('the sequence never moves backwards', async () => {
  await change(database, marina([]), `select setval(pg_get_serial_sequence('docks', 'id'), 90)`, marina([south]));
  expect(await query(`insert into docks (name) values ('East') returning id`)).toEqual(['91']);
});

test('an update writes only what the model changed', async () => {
  await change(database, marina([north]), `update docks set note = 'mine'`, marina([{ id: '1', name: 'Nord' }]));
  expect(await query('select name, note from docks')).toEqual(['Nord|mine']);
});

test('a removed row is a loss', async () => {
  const diff = await change(database, marina([north, south]), '', marina([south]));
  expect(diff.losses).toEqual([expect.stringContaining('1 row is deleted from docks')]);
  expect(await query('select id from docks')).toEqual(['5']);
});

test('a row that moves to a new principal does not cascade with the old one', async () => {
  const replaced = marina([{ id: '2', name: 'North' }], [{ id: '1', dockId: '2' }]);
  await change(database, marina([north], [{ id: '1', dockId: '1' }]), '', replaced);
  expect(await query('select * from boats')).toEqual(['1|2']);
});

test('two rows swap a unique value', async () => {
  await change(
    database,
    marina([north, south]),
    '',
    marina([
      { ...north, name: 'South' },
      { ...south, name: 'North' },
    ]),
  );
  expect(await query('select name from docks order by id')).toEqual(['South', 'North']);
});

test('a value is shortened together with its column', async () => {
  const named = (type: string, name: string) =>
    model([table('docks', [column('name', type)], { rows: [{ id: '1', name }] })]);
  const diff = await change(database, named('text', 'North'), '', named('character varying(1)', 'N'));
  expect(diff.fillQuestions).toEqual([]);
  expect(await query('select name from docks')).toEqual(['N']);
});

test('a column named like a part of every object is a column like any other', async () => {
  const odd = (value: string) =>
    model([
      table('t', [column('__proto__'), column('constructor', 'text', { nullable: true })], {
        rows: [{ id: '1', ['__proto__']: value }],
      }),
    ]);
  await change(database, odd('a'), '', odd('b'));
  expect(await query('select * from t')).toEqual(['1|b|null']);
});
