import { DatabaseError, type Executor, type Session } from '@keelson/postgres';
import { PRETTY, parsePrinted } from '../catalogue/printed-sql';
import { COLUMNS, INDEXES } from '../catalogue/table-queries';
import type { ColumnSchema, IndexSchema, TableSchema } from '../database-schema';
import { quoteName } from '../ddl/fragments';
import { createTable } from '../ddl/table';
import { createIndex } from '../ddl/table-index';
import { DriftCheckError } from './drift-check-error';

type LiveTable = Pick<TableSchema, 'name' | 'columns'>;

const CHECKS = `(select json_agg(pg_get_expr(conbin, conrelid, true)) from pg_constraint where conrelid = r.oid and contype = 'c')`;
const PROBE = '__keelson_probe';
const ROLL_BACK = new Error('The probe is done.');

/**
 * Asks Postgres how it would print a type or an expression, by putting it on a temporary table in a transaction that
 * is rolled back. Each method gives `undefined` for SQL that this database does not accept.
 */
export class Normalizer {
  readonly #session: Session;
  readonly #columns = new Map<string, ColumnSchema | undefined>();

  constructor(session: Session) {
    this.#session = session;
  }

  async type(type: string): Promise<string | undefined> {
    return (await this.#column({ name: PROBE, type }))?.type;
  }

  /** Gives `''` for a default that Postgres drops, such as `null`. */
  async default(type: string, defaultSql: string): Promise<string | undefined> {
    const column = await this.#column({ name: PROBE, type, defaultSql });
    return column && (column.defaultSql ?? '');
  }

  async computed(table: LiveTable, type: string, computedSql: string): Promise<string | undefined> {
    const columns = [...plainColumns(table), { name: PROBE, type, computedSql }];
    return (await this.#probe<ColumnSchema>({ name: table.name, columns }, COLUMNS))?.computedSql;
  }

  check(table: LiveTable, sql: string): Promise<string | undefined> {
    return this.#probe({ name: table.name, columns: plainColumns(table), checks: [{ name: PROBE, sql }] }, CHECKS);
  }

  async index(table: LiveTable, index: IndexSchema): Promise<IndexSchema | undefined> {
    const indexes = [{ ...index, name: PROBE }];
    const found = await this.#probe<IndexSchema>({ name: table.name, columns: plainColumns(table), indexes }, INDEXES);
    return found && { ...found, name: index.name };
  }

  /** Whether both are constants of one value, such as `5` and `5.0`. The planner decides, so nothing is run. */
  async sameConstant(type: string, a: string, b: string): Promise<boolean> {
    const plan = await this.rolledBack(async (executor) => {
      const { rows } = await executor.execute(
        `explain (verbose, format json) select (${a})::${type} = (${b})::${type}`,
      );
      return JSON.parse(rows[0]?.[0] ?? '[]') as { Plan: { Output?: string[] } }[];
    });
    return plan?.[0]?.Plan.Output?.[0] === 'true';
  }

  async #column(column: ColumnSchema): Promise<ColumnSchema | undefined> {
    const key = JSON.stringify(column);
    if (!this.#columns.has(key)) this.#columns.set(key, await this.#probe({ name: PROBE, columns: [column] }, COLUMNS));
    return this.#columns.get(key);
  }

  /** Builds the table and gives the last item that `query` finds on it. */
  #probe<T>(parts: LiveTable & Partial<TableSchema>, query: string): Promise<T | undefined> {
    const empty = { uniqueConstraints: [], foreignKeys: [], checks: [], indexes: [], rows: [] };
    const table: TableSchema = { ...empty, ...parts, schema: 'pg_temp' };
    return this.rolledBack(async (executor) => {
      await executor.execute(createTable(table));
      for (const index of table.indexes) await executor.execute(createIndex(table, index));
      const { rows } = await executor.execute(
        `select json_strip_nulls(${query}) from pg_class r where r.oid = $1::regclass`,
        [quoteName(table)],
      );
      return parsePrinted<T[]>(rows[0]?.[0] ?? '[]', PRETTY).at(-1);
    });
  }

  /** Gives `undefined` where the database does not accept some SQL of the work. */
  async rolledBack<T>(work: (executor: Executor) => Promise<T>): Promise<T | undefined> {
    let result: T | undefined;
    try {
      await this.#session.atomically(async (executor) => {
        result = await work(executor);
        throw ROLL_BACK;
      });
    } catch (error) {
      if (error === ROLL_BACK) return result;
      if (!(error instanceof DatabaseError)) throw error;
      const state = error.sqlState ?? '';
      if (state === '42501' || state === '25006') throw this.#forbidden(error);
      // Classes 0A, 22, 3F and 42 say that the SQL itself is at fault.
      if (!/^(?:0A|22|3F|42)/.test(state)) throw error;
    }
    return undefined;
  }

  #forbidden(cause: DatabaseError): DriftCheckError {
    return new DriftCheckError(
      `Cannot compare ${this.#session.describe()} with the model: ${cause.message}\n` +
        'Types and expressions are compared on a temporary table, in a transaction that is rolled back. ' +
        'Connect to the primary, as a role with the TEMPORARY privilege on the database.',
      { cause },
    );
  }
}

function plainColumns(table: LiveTable): ColumnSchema[] {
  return table.columns.map(({ name, type }) => ({ name, type, nullable: true }));
}

/** Whether the model's SQL is the live one, once Postgres has rewritten it with `normalize`. */
export async function sameSql(
  expected: string | undefined,
  live: string | undefined,
  normalize: (sql: string) => Promise<string | undefined>,
): Promise<boolean> {
  if (expected === undefined || expected === live) return expected === live;
  const once = await normalize(expected);
  if (once === undefined || once === (live ?? '') || live === undefined) return once === (live ?? '');
  // Postgres does not always print what it parsed from its own output, so a restored dump can be a round ahead.
  const twice = await normalize(once);
  return twice !== undefined && twice === (await normalize(live));
}
