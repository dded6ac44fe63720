import { column, model, table } from '../../../migrations/test/support/models';
import { nextId } from '../../src/migrations/migrations-folder';
import { settleChanges } from '../../src/migrations/settle-changes';

const before = model([table('boats', [column('name')])]);
const after = model([table('ships', [column('title'), column('masts', 'integer')])]);

function answering(...answers: string[]) {
  return async (question: string) => answers.shift() ?? Promise.reject(new Error(`Not expected: ${question}`));
}

test('a person is asked about a table, then its columns, then values, and again after a wrong key', async () => {
  const { up, losses } = await settleChanges(before, after, {}, answering('', '9', '1', '1', '1', '2'));
  expect(losses).toEqual([]);
  expect(up).toEqual(
    expect.arrayContaining([
      { kind: 'renameTable', name: 'boats', to: 'ships' },
      { kind: 'renameColumn', table: 'ships', name: 'name', to: 'title' },
      { kind: 'addColumn', table: 'ships', name: 'masts', type: 'integer', fill: '2' },
    ]),
  );
});

test('a drop is refused on a terminal too, with the answers so far as flags', async () => {
  await expect(settleChanges(before, after, {}, answering('1', '3'))).rejects.toThrow(
    /--rename boats=ships --allow-data-loss/,
  );
});

test('consent to a loss gives no value to a required column', async () => {
  const flags = { rename: ['boats=ships'], allowDataLoss: true, fill: ['title=a=b'] };
  await expect(settleChanges(before, after, flags, undefined)).rejects.toThrow(
    /^No migration was written.\n\nships.masts/,
  );
  const { up } = await settleChanges(before, after, { ...flags, skipFill: ['masts'] }, undefined);
  expect(up).toContainEqual(expect.objectContaining({ name: 'title', fill: 'a=b' }));
});

test('a new id sorts last even when the clock is behind', () => {
  expect(nextId('B', ['20300101000000_A'], new Date('2026-01-02T03:04:05Z'))).toBe('20300101000001_B');
  expect(nextId('B', ['20200101000000_A'], new Date('2026-01-02T03:04:05Z'))).toBe('20260102030405_B');
});
