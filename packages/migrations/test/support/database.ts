import { closePools, type Executor, openSession, type Session } from '@keelson/postgres';
import { createScript, nameKey, quoteName, readCatalogue } from '@keelson/schema';
import { createTestDatabase } from 'keelson/testing';
import {
  type Answers,
  diffModels,
  type Migration,
  type MigrationBuilder,
  type ModelDiff,
  migrate,
  type Operation,
  type StoredModel,
} from '../../src';

export interface Scratch {
  url: string;
  session: Session;
  /** The rows of a query, each as its values joined by `|`. */
  query(sql: string): Promise<string[]>;
  /** Removes everything from the database. */
  clear(): Promise<void>;
}

/** A database for one test file, emptied before each test. */
export function useDatabase(): Scratch {
  let drop: () => Promise<unknown>;
  const scratch = {
    async query(sql: string) {
      return (await scratch.session.execute(sql)).rows.map((row) => row.map(String).join('|'));
    },
    async clear() {
      const schemas = await scratch.query(
        `select quote_ident(nspname) from pg_namespace where nspname !~ '^pg_' and nspname <> 'information_schema'`,
      );
      await scratch.session.executeScript(`drop schema ${schemas.join()} cascade; create schema public`);
    },
  } as Scratch;
  beforeAll(async () => {
    const database = await createTestDatabase();
    drop = () => database.drop();
    scratch.url = database.url;
    scratch.session = openSession({ connection: database.url });
  });
  beforeEach(() => scratch.clear());
  afterAll(async () => {
    await closePools();
    await drop();
  });
  return scratch;
}

/** Takes the steps through the builder, as a migration's file would. */
export function replay(steps: readonly Operation[]): (m: MigrationBuilder) => void {
  return (m) => {
    for (const { kind, ...step } of steps) m[kind](step as never);
  };
}

export function migration(id: string, up: Migration['up'], down?: Migration['down']): Migration {
  return { format: 1, id, up, down };
}

/** The schema as Postgres has it, with the rows that `where` picks, in an order that does not depend on its history. */
export async function stateOf(executor: Executor, where = 'true'): Promise<unknown> {
  const { schema } = await readCatalogue(executor);
  const tables: Record<string, unknown> = {};
  for (const table of schema.tables) {
    const { rows } = await executor.execute(`select to_jsonb(t)::text from ${quoteName(table)} t where ${where}`);
    const columns = Object.fromEntries(table.columns.map((column) => [column.name, column]));
    tables[nameKey(table)] = { ...table, columns, rows: rows.flat().sort() };
  }
  return { ...schema, tables };
}

/** The state of a database that is built straight from the model. The database must be empty, and is left so. */
export async function freshState({ session, clear }: Scratch, model: StoredModel, where?: string): Promise<unknown> {
  await session.executeScript(createScript(model.schema));
  const state = await stateOf(session, where);
  await clear();
  return state;
}

/** Builds `from`, runs `rows`, and applies the difference to `to`. Gives that difference, and a way back. */
export async function change(
  { session }: Scratch,
  from: StoredModel,
  rows: string,
  to: StoredModel,
  answers?: Answers,
): Promise<ModelDiff & { revert(): Promise<unknown> }> {
  const diff = diffModels(from, to, answers);
  const migrations = [migration('1_Change', replay(diff.up), replay(diff.down))];
  await session.executeScript(`${createScript(from.schema)}${rows}`);
  await migrate(session, { migrations });
  return { ...diff, revert: () => migrate(session, { migrations, target: '0', allowDataLoss: true }) };
}
