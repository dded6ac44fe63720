import { useDatabase } from './harness';
import { Marina, marinaRows, Sail } from './marina';

jest.mock('../../src/mapping/code-generation', () => ({
  ...jest.requireActual('../../src/mapping/code-generation'),
  canGenerateCode: false,
  FunctionSource: undefined,
}));

const t = useDatabase(Marina, marinaRows);

test('queries give the same results where code cannot be generated', async () => {
  const query = t.db.boats
    .include((b) => b.sails)
    .select((b) => ({ boat: b, about: { crew: b.crew.select((s) => ({ name: s.name })) } }));
  expect(await query.skip(1).first()).toMatchObject({
    boat: { name: 'Gull', sails: [expect.any(Sail)] },
    about: { crew: [{ name: 'Bo' }] },
  });
});
