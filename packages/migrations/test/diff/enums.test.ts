import { diffModels } from '../../src';
import { change, useDatabase } from '../support/database';
import { column, model, table } from '../support/models';

const database = useDatabase();
const { query } = database;
const ROW = `insert into boats values (1, 'sloop', '{sloop,ketch}')`;
const labelsNow = (type = 'rig') => query(`select unnest(enum_range(null::${type}))`);

function rigs(labels: string[], defaultSql?: string, name = 'rig') {
  const columns = [column('rig', `"${name}"`, { defaultSql }), column('past', `"${name}"[]`, { nullable: true })];
  return model([table('boats', columns)], { enums: [{ name, labels }] });
}
const before = rigs(['sloop', 'ketch']);

test('labels are added in their places without rewriting a table', async () => {
  const diff = await change(database, before, ROW, rigs(['cat', 'sloop', 'yawl', 'junk', 'ketch', 'brig']));
  expect(new Set(diff.up.map(({ kind }) => kind))).toEqual(new Set(['addEnumLabel']));
  expect(await labelsNow()).toEqual(['cat', 'sloop', 'yawl', 'junk', 'ketch', 'brig']);
  await diff.revert();
  expect(await labelsNow()).toEqual(['sloop', 'ketch']);
});

test('a label is added and used as a default in one migration', async () => {
  await change(database, before, ROW, rigs(['sloop', 'ketch', "cat's"], "'cat''s'"));
  await query('insert into boats (id) values (2)');
  expect(await query('select rig, past from boats order by id')).toEqual(['sloop|{sloop,ketch}', "cat's|null"]);
});

test('such a migration is still whole or absent', async () => {
  const after = rigs(['sloop', 'ketch', 'cat'], "'cat'");
  const failing = model([{ ...after.schema.tables[0]!, checks: [{ name: 'CK', sql: 'id < 0' }] }], {
    enums: after.schema.enums,
  });
  await expect(change(database, before, ROW, failing)).rejects.toThrow(/rolled back whole/);
  expect(await labelsNow()).toEqual(['sloop', 'ketch']);
});

test('a label that a row holds cannot be removed', async () => {
  await expect(change(database, before, ROW, rigs(['sloop']))).rejects.toThrow(/boats\.past/);
  expect(await query('select past from boats')).toEqual(['{sloop,ketch}']);
});

test('labels are reordered', async () => {
  await change(database, before, ROW, rigs(['ketch', 'sloop']));
  expect(await labelsNow()).toEqual(['ketch', 'sloop']);
  expect(await query('select rig, past from boats')).toEqual(['sloop|{sloop,ketch}']);
});

test.each([[['cutter', 'ketch']], [['ketch', 'cutter']]])('a label is renamed when told, giving %j', async (labels) => {
  expect(diffModels(before, rigs(labels)).renameQuestions).toEqual([
    { kind: 'enum label', from: 'rig.sloop', candidates: ['rig.cutter'] },
  ]);
  const diff = await change(database, before, ROW, rigs(labels, "'cutter'"), {
    renames: [{ from: 'sloop', to: 'cutter' }],
  });
  expect(await query('select rig, past from boats')).toEqual(['cutter|{cutter,ketch}']);
  await diff.revert();
  expect(await query('select rig, past from boats')).toEqual(['sloop|{sloop,ketch}']);
});

test('a type that the same columns use is renamed', () => {
  expect(diffModels(before, rigs(['sloop', 'ketch'], undefined, 'rigging')).up).toEqual([
    { kind: 'renameEnum', name: 'rig', to: 'rigging' },
  ]);
});
