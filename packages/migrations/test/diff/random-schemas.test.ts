import { createScript, findDrift, insertRows, quoteName, type TableSchema } from '@keelson/schema';
import fc from 'fast-check';
import { diffModels, hasChanges, type Migration, migrate, type StoredModel } from '../../src';
import { freshState, migration, replay, stateOf, useDatabase } from '../support/database';
import { decorationsOf } from '../support/decorations';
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

function migrationsBetween(a: StoredModel, b: StoredModel, online: boolean): Migration[] {
  const { fillQuestions, unfilledOnDown } = diffModels(a, b);
  // An expression is what an online migration fills in batches.
  const fills = [...fillQuestions, ...unfilledOnDown].map(({ column, type }) =>
    online && !type.includes('"') ? { column, fillSql: `'${OWN_VALUE}'::${type}` } : { column, fill: OWN_VALUE },
  );
  const { up, down } = diffModels(a, b, { fills, online });
  return [migration('1_Change', replay(up), replay(down))];
}

async function buildWithOwnRows({ schema }: StoredModel): Promise<void> {
  const ownRows = schema.tables.flatMap((table) =>
    insertRows(table, [Object.fromEntries(ownColumns(table).map(({ name }) => [name, OWN_VALUE]))]),
  );
  await database.session.executeScript(`${createScript(schema)}${ownRows.join(';')}`);
}

test('a random change, plain or online, gives the schema and seed rows of a fresh build, keeps other rows, and can be reverted', async () => {
  const property = fc.asyncProperty(pairs, fc.boolean(), async ([base, change, rate], online) => {
    const [a, b] = [randomModel(base), randomModel(base, change, rate)];
    await database.clear();
    const [freshA, freshB] = [await freshState(database, a), await freshState(database, b)];

    const migrations = migrationsBetween(a, b, online);
    await buildWithOwnRows(a);

    await migrate(database.session, { migrations });
    expect(await stateOf(database.session, SEEDED)).toEqual(freshB);
    await expectOwnRowsKept(a, b);
    await migrate(database.session, { migrations, target: '0', allowDataLoss: true });
    expect(await stateOf(database.session, SEEDED)).toEqual(freshA);
    await expectOwnRowsKept(b, a);
  });
  await fc.assert(property, { ...settings, endOnFailure: true });
}, 600_000);

test('what was made by hand outlives a random change, or the change is refused whole and names it', async () => {
  const seen = { kept: 0, refused: 0 };
  const isThere = async ({ probe }: { probe: string }) => (await database.query(probe)).length > 0;
  const property = fc.asyncProperty(pairs, async ([base, change, rate]) => {
    const [a, b] = [randomModel(base), randomModel(base, change, rate)];
    await database.clear();
    await buildWithOwnRows(a);
    let decorations = decorationsOf(a, change);
    const drift = ({ schema }: StoredModel) =>
      findDrift(database.session, schema, { ignoredNames: decorations.map(({ name }) => name) });
    await database.session.executeScript(decorations.map(({ sql }) => sql).join(';'));
    expect(await drift(a)).toEqual([]);

    // Whatever is named is taken away, as a person would, until the migration goes through.
    for (const migrations = migrationsBetween(a, b, false); ; seen.refused++) {
      const before = await stateOf(database.session);
      const refusal = await migrate(database.session, { migrations }).then(
        () => undefined,
        (error: Error) => error.message,
      );
      if (refusal === undefined) break;
      const named = decorations.filter(({ name, remove }) => remove && refusal.includes(name));
      expect(named.length > 0 ? 'names an obstacle' : refusal).toBe('names an obstacle');
      expect(await stateOf(database.session)).toEqual(before);
      for (const each of decorations) expect([each.name, await isThere(each)]).toEqual([each.name, true]);
      await database.session.executeScript(named.map(({ remove }) => remove).join(';'));
      decorations = decorations.filter((each) => !named.includes(each));
    }
    for (const each of decorations.filter(({ mustOutlive }) => mustOutlive(b))) {
      expect([each.name, await isThere(each)]).toEqual([each.name, true]);
      seen.kept++;
    }
    expect(await drift(b)).toEqual([]);
    await expectOwnRowsKept(a, b);
  });
  await fc.assert(property, { ...settings, numRuns: Math.ceil(settings.numRuns / 2), endOnFailure: true });
  expect(Math.min(seen.kept, seen.refused)).toBeGreaterThan(0);
}, 600_000);

test('a model has no changes from itself', () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => !hasChanges(diffModels(randomModel(seed), randomModel(seed)))),
    settings,
  );
});
