import type { TableSchema } from '@keelson/schema';
import fc from 'fast-check';
import { diffModels, hasChanges, lineageOf, type Snapshot } from '../../src';
import { factsOf, modelOf } from '../../src/snapshot/facts';
import { column, model, reference, table } from '../support/models';
import { randomModel } from '../support/random-models';

const name = column('name');
const boats = table('boats', [name]);
const after = (parents: string[], ...tables: TableSchema[]): Snapshot => ({ ...model(tables), parents });
const branches = (left: TableSchema[], right: TableSchema[]) =>
  new Map([
    ['1_Start', after([], boats)],
    ['2_Left', after(['1_Start'], ...left)],
    ['3_Right', after(['1_Start'], ...right)],
  ]);
const withColumns = (...names: string[]) => table('boats', [name, ...names.map((each) => column(each))]);

test('branches that leave each other alone add up', () => {
  const lineage = lineageOf(branches([withColumns('a'), table('docks')], [withColumns('b')]));
  expect(lineage).toMatchObject({ heads: ['2_Left', '3_Right'], conflicts: [] });
  expect(diffModels(lineage.model, model([withColumns('a', 'b'), table('docks')])).up).toEqual([]);
});

test('a third branch still fits after two have met', () => {
  const snapshots = branches([withColumns('a')], [withColumns('b')])
    .set('4_Late', after(['2_Left'], withColumns('a', 'c')))
    .set('5_Met', after(['2_Left', '3_Right'], withColumns('a', 'b', 'd')));
  const lineage = lineageOf(snapshots);
  expect(lineage.conflicts).toEqual([]);
  expect(diffModels(lineage.model, model([withColumns('a', 'b', 'c', 'd')])).up).toEqual([]);
});

test.each<[string, TableSchema[], TableSchema[], string]>([
  ['add the same column', [withColumns('a')], [withColumns('a')], 'column a of boats'],
  ['rename a table and add to it', [{ ...boats, name: 'ships' }], [withColumns('a')], 'table boats'],
  [
    'drop a column and check it',
    [table('boats')],
    [{ ...boats, checks: [{ name: 'CK', sql: "NAME <> ''" }] }],
    'column name of boats',
  ],
  [
    'retype a key and refer to it',
    [table('boats', [column('id', 'uuid'), name])],
    [boats, table('sails', [column('boatId', 'integer')], { foreignKeys: [reference('boatId', 'boats')] })],
    'column id of boats',
  ],
  [
    'add a required column and a seed row',
    [withColumns('a')],
    [{ ...boats, rows: [{ id: '1', name: 'Tern' }] }],
    'column a of boats',
  ],
])('branches that %s conflict, in either order', (_, left, right, subject) => {
  for (const snapshots of [branches(left, right), branches(right, left)]) {
    expect(lineageOf(snapshots).conflicts).toEqual([{ earlier: '2_Left', later: '3_Right', subject }]);
  }
});

test('a parent that is gone is an error', () => {
  expect(() => lineageOf(new Map([['2_B', after(['1_A'])]]))).toThrow(/2_B was written after 1_A/);
});

test('a model that is taken apart and put together is the same', () => {
  const isUnchanged = (seed: number) => !hasChanges(diffModels(randomModel(seed), modelOf(factsOf(randomModel(seed)))));
  fc.assert(fc.property(fc.nat(), isUnchanged), { seed: 1, numRuns: 30 });
});
