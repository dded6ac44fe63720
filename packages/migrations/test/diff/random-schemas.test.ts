import { createScript, insertRows, quoteName, type TableSchema } from '@keelson/schema';
import fc from 'fast-check';
import { diffModels, hasChanges, migrate, type StoredModel } from '../../src';
import { freshState, migration, replay, stateOf, useDatabase } from '../support/database';
import { OWN_VALUE, randomModel } from '../support/random-models';

const database = useDatabase();
const SEEDED = `id::text <> '${OWN_VALUE}'`;
const pairs = fc.tuple(fc.noBias(fc.nat()), fc.noBias(fc.nat()), fc.constantFrom(0.03, 0.1, 0.3, 1));
const settings = { seed: Number(process.env.KEELSON_SEED ?? 7), numRuns: Number(process.env.KEELSON_RUNS ?? 40) };

const ownColumns = ({ columns }: TableSchema) =>
  columns.filter(({ member, computedSql }) => !computedSql && !member!.startsWith('ref'));

async function expectOwnRowsKept(from: StoredModel, to: StoredModel): Promise<void> {
  for (const table of to.schema.tables) {
    const old = from.schema.tables.find(({ entity }) => entity === table.entity);
    if (!old) continue;
    const kept = ownColumns(table).filter(({ member }) => ownColumns(old).some((each) => each.member === member));
    const rows = await database.query(
      `select ${kept.map(({ name }) => name)} from ${quoteName(table)} where not ${SEEDED}`,
    );
    expect(rows).toEqual([kept.map(() => OWN_VALUE).join('|')]);
  }
}

test('a random change gives the schema and seed rows of a fresh build, keeps other rows, and can be reverted', async () => {
  const property = fc.asyncProperty(pairs, async ([base, change, rate]) => {
    const [a, b] = [randomModel(base), randomModel(base, change, rate)];
    await database.clear();
    const [freshA, freshB] = [await freshState(database, a), await freshState(database, b)];

    const { fillQuestions, unfilledOnDown } = diffModels(a, b);
    const fills = [...fillQuestions, ...unfilledOnDown].map(({ column }) => ({ column, fill: OWN_VALUE }));
    const { up, down } = diffModels(a, b, { fills });
    const migrations = [migration('1_Change', replay(up), replay(down))];
    const ownRows = a.schema.tables.flatMap((table) =>
      insertRows(table, [Object.fromEntries(ownColumns(table).map(({ name }) => [name, OWN_VALUE]))]),
    );
    await database.session.executeScript(`${createScript(a.schema)}${ownRows.join(';')}`);

    await migrate(database.session, { migrations });
    expect(await stateOf(database.session, SEEDED)).toEqual(freshB);
    await expectOwnRowsKept(a, b);
    await migrate(database.session, { migrations, target: '0', allowDataLoss: true });
    expect(await stateOf(database.session, SEEDED)).toEqual(freshA);
    await expectOwnRowsKept(b, a);
  });
  await fc.assert(property, { ...settings, endOnFailure: true });
}, 600_000);

test('a model has no changes from itself', () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => !hasChanges(diffModels(randomModel(seed), randomModel(seed)))),
    settings,
  );
});
