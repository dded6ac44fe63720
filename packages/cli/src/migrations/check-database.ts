import {
  HistoryTable,
  handMadeNames,
  historyProblems,
  lineageOf,
  type RecordedMigration,
  type Snapshot,
  type StoredModel,
  statusOf,
  wouldAdopt,
} from '@keelson/migrations';
import type { Session } from '@keelson/postgres';
import { type DriftOptions, findDrift } from '@keelson/schema';
import { progress } from '../progress';
import { historyOf } from './project-database';
import { listed } from './terminal';

export interface Expectation {
  readonly migrations: readonly RecordedMigration[];
  readonly snapshots: ReadonlyMap<string, Snapshot>;
  /** The current one, which stands in where a project has no migrations. */
  readonly model: StoredModel;
  readonly drift: DriftOptions;
}

/** What is wrong with a live database, a paragraph each. Being behind is no fault: it is held to the migrations that it has. */
export async function checkDatabase(session: Session, expected: Expectation): Promise<string[]> {
  const { migrations } = expected;
  progress(`Comparing ${session.describe()}...`);
  const table = new HistoryTable(migrations, expected.model.historyTable);
  const history = await historyOf(session, table);
  if (history === undefined) return [`${session.describe()} does not exist. \`keelson database update\` creates it.`];

  const problems = historyProblems(migrations, history, table);
  const statuses = statusOf(migrations, history);
  for (const { id, state } of statuses) {
    if (state === 'pending') progress(`note: Migration ${id} is not applied yet.`);
    if (state === 'missing') problems.push(`Migration ${id} is applied to the database, and missing from the folder.`);
    if (state === 'applying' || state === 'reverting') {
      problems.push(`Migration ${id} was interrupted while ${state}. \`keelson database update\` finishes it.`);
    }
  }
  if (problems.length > 0) return problems;

  const ignoredNames = migrations
    .filter(({ id }) => history.has(id))
    .flatMap((migration) => handMadeNames(migration.steps('up'), expected.snapshots.get(migration.id)));
  const { schema } = await modelAt(session, history, expected);
  const drift = await findDrift(session, schema, {
    ...expected.drift,
    ignoredNames: [...ignoredNames, ...(expected.drift.ignoredNames ?? [])],
  });
  return drift.length === 0 ? [] : [listed(`${session.describe()} has drifted:`, drift)];
}

async function modelAt(
  session: Session,
  history: ReadonlyMap<string, unknown>,
  { migrations, snapshots, model }: Expectation,
): Promise<StoredModel> {
  const [first] = migrations;
  if (first === undefined) return model;
  const applied = new Set(history.keys());
  if (await wouldAdopt(session, first, new HistoryTable(migrations, model.historyTable))) applied.add(first.id);
  return lineageOf(new Map([...snapshots].filter(([id]) => applied.has(id)))).model;
}
