import { diffModels, formatSnapshot, hasChanges, parseSnapshot, storedModelOf } from '@keelson/migrations';
import fc from 'fast-check';
import { createTestDatabase, type TestDatabase } from 'keelson/testing';
import { Client } from 'pg';
import { acceptedCases } from './support/cases';
import { tryMigration } from './support/migration-trial';

const models = new Map(acceptedCases.map(({ name, Context }) => [name, storedModelOf(new Context().model)]));
const names = [...models.keys()];
let database: TestDatabase;
let client: Client;

/** The models that share a class with this one, so that columns survive; all the others if none does. */
function partnersOf(name: string): string[] {
  const classesOf = (each: string) => models.get(each)!.schema.tables.map(({ entity }) => entity);
  const others = names.filter((other) => other !== name);
  const related = others.filter((other) => classesOf(other).some((entity) => classesOf(name).includes(entity)));
  return related.length > 0 ? related : others;
}

beforeAll(async () => {
  database = await createTestDatabase();
  client = new Client(database.url);
  await client.connect();
});

afterAll(async () => {
  await client.end();
  await database.drop();
});

test('no model differs from its own snapshot', () => {
  const changed = [...models].filter(([name, model]) =>
    hasChanges(diffModels(parseSnapshot(formatSnapshot({ ...model, parents: [] }), name), model)),
  );
  expect(changed.map(([name]) => name)).toEqual([]);
});

test('from each model to a random other, up gives its catalogue, down gives the first, and values survive', async () => {
  let valuesKept = 0;
  for (const [index, a] of names.entries()) {
    const b = fc.sample(fc.noBias(fc.constantFrom(...partnersOf(a))), { seed: index + 1, numRuns: 1 })[0]!;
    const trial = await tryMigration(client, models.get(a)!, models.get(b)!).catch((error) => ({
      faults: [String(error)],
      valuesKept: 0,
    }));
    expect({ a, b, faults: trial.faults }).toEqual({ a, b, faults: [] });
    valuesKept += trial.valuesKept;
  }
  expect(valuesKept).toBeGreaterThan(names.length);
});

test.each([
  ['inheritance-one-table', 'inheritance-table-per-type'],
  ['inheritance-table-per-type', 'inheritance-table-per-concrete-type'],
  ['inheritance-table-per-concrete-type', 'inheritance-one-table'],
])('going from %s to %s is a loss, since rows are not moved', (a, b) => {
  expect(diffModels(models.get(a)!, models.get(b)!).losses).toContainEqual(
    expect.stringMatching(/inheritance, and its rows are not moved/),
  );
});
