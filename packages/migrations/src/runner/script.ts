import { quoteLiteral } from '@keelson/postgres';
import { doBlock } from '@keelson/schema';
import { countUpTo, NO_MIGRATIONS } from '../definition/migration-list';
import type { RecordedMigration } from '../definition/recorded-migration';
import { operationSql } from '../sql/operation-sql';
import { dollarQuoted, terminated } from '../sql/sql-text';
import { isAdoptedSql, refusePartialSql } from './baseline';
import { ENSURE_HISTORY, HISTORY_TABLE, writeHistorySql } from './history';
import { LOCK_KEY } from './lock';
import type { Leg } from './route';
import { nextStretch, type Stretch } from './stretches';

export interface ScriptOptions {
  /** The last migration that the database has. Without it, none. */
  readonly from?: string;
  /** The migration to end at. Without it, the newest. */
  readonly to?: string;
  /** Makes each migration look at the history first, so that the script suits a database at any migration. */
  readonly idempotent?: boolean;
}

/** The SQL that takes a database from one migration to another, in either direction, history included. */
export function migrationScript(migrations: readonly RecordedMigration[], options: ScriptOptions = {}): string {
  const ids = migrations.map(({ id }) => id);
  const from = countUpTo(ids, options.from ?? NO_MIGRATIONS);
  const to = options.to === undefined ? ids.length : countUpTo(ids, options.to);
  const direction = from <= to ? 'up' : 'down';
  const passed = direction === 'up' ? migrations.slice(from, to) : migrations.slice(to, from).reverse();

  const parts = [transaction([ENSURE_HISTORY])];
  for (const migration of passed) {
    parts.push(`-- ${direction === 'up' ? 'Apply' : 'Revert'} ${migration.id.replace(/[\r\n]/g, ' ')}`);
    if (direction === 'up' && migration.isBaseline) parts.push(adoption(migration));
    for (let stepsDone = 0, isDone = false; !isDone; ) {
      const leg: Leg = { migration, direction, stepsDone };
      const stretch = nextStretch(leg);
      parts.push(options.idempotent || migration.isBaseline ? ifDue(leg, stretch) : always(stretch));
      stepsDone += stretch.steps.length;
      isDone = stretch.isLast;
    }
  }
  return `${parts.join('\n\n')}\n`;
}

function transaction(statements: readonly string[]): string {
  return ['begin', `select pg_advisory_xact_lock(${LOCK_KEY})`, ...statements, 'commit'].map(terminated).join('\n');
}

function adoption(migration: RecordedMigration): string {
  const { id, checksum } = migration;
  const record = writeHistorySql({ id, checksum, state: 'applied' });
  return transaction([
    when(`not ${historyHas(id)} and ${isAdoptedSql(migration)}`, [refusePartialSql(migration), record]),
  ]);
}

function always({ steps, isOutside, historySql }: Stretch): string {
  const statements = [...steps.flatMap(operationSql), historySql];
  return isOutside ? statements.map(terminated).join('\n') : transaction(statements);
}

function ifDue({ migration: { id }, direction, stepsDone }: Leg, { steps, isOutside, historySql }: Stretch): string {
  const atStart = direction === 'up' ? `not ${historyHas(id)}` : historyHas(id, "state = 'applied'");
  const midway = `state = '${direction === 'up' ? 'applying' : 'reverting'}' and steps_done = ${stepsDone}`;
  const isDue = stepsDone === 0 ? atStart : historyHas(id, midway);
  const statements = [...steps.flatMap(operationSql), historySql];
  if (!isOutside) return transaction([when(isDue, statements)]);
  // SQL has no condition outside a transaction, so this leans on psql.
  return statements.map((sql) => `select ${dollarQuoted(sql)} where ${isDue} \\gexec`).join('\n');
}

function historyHas(id: string, condition?: string): string {
  return `exists (select from ${HISTORY_TABLE} where id = ${quoteLiteral(id)}${condition ? ` and ${condition}` : ''})`;
}

/** `execute` takes any SQL as it is, where PL/pgSQL would give some statements a meaning of its own. */
function when(condition: string, statements: readonly string[]): string {
  const body = statements.map((sql) => `  execute ${dollarQuoted(sql)};\n`).join('');
  return doBlock(`begin\nif ${condition} then\n${body}end if;\nend`);
}
