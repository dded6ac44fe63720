import { quoteLiteral } from '@keelson/postgres';
import { doBlock, type QualifiedName } from '@keelson/schema';
import { countUpTo, NO_MIGRATIONS } from '../definition/migration-list';
import type { RecordedMigration } from '../definition/recorded-migration';
import { SEE_ALL_ROWS } from '../guards/guarded-sql';
import { isAdoptedSql, refusePartialSql } from '../history/baseline';
import { HistoryTable } from '../history/history-table';
import type { Operation } from '../operations/operation';
import { dollarQuoted, terminated } from '../sql/sql-text';
import { LOCK_KEY } from './lock';
import { checkMilliseconds } from './lock-waits';
import { isDoneSql } from './outside-step';
import type { Leg } from './route';
import { isConcurrent, nextStretch, type Stretch } from './stretches';

export interface ScriptOptions {
  /** The last migration that the database has. Without it, none. */
  readonly from?: string;
  /** The migration to end at. Without it, the newest. */
  readonly to?: string;
  /** Makes each migration look at the history first, so that the script suits a database at any migration. */
  readonly idempotent?: boolean;
  /** Milliseconds after which a step that holds up others while it waits for a lock fails. */
  readonly lockTimeout?: number;
  readonly historyTable?: QualifiedName;
}

/** The SQL that takes a database from one migration to another, in either direction, history included. */
export function migrationScript(migrations: readonly RecordedMigration[], options: ScriptOptions = {}): string {
  checkMilliseconds('The lock timeout', options.lockTimeout);
  const ids = migrations.map(({ id }) => id);
  const from = countUpTo(ids, options.from ?? NO_MIGRATIONS);
  const to = options.to === undefined ? ids.length : countUpTo(ids, options.to);
  const direction = from <= to ? 'up' : 'down';
  const passed = direction === 'up' ? migrations.slice(from, to) : migrations.slice(to, from).reverse();
  const history = new HistoryTable(migrations, options.historyTable);

  // Otherwise psql would take the file to be in the database's encoding, or the terminal's.
  const parts = [`set client_encoding = 'UTF8';`, transaction([history.ensureSql()])];
  for (const migration of passed) {
    parts.push(`-- ${direction === 'up' ? 'Apply' : 'Revert'} ${migration.id.replace(/[\r\n]/g, ' ')}`);
    if (direction === 'up' && migration.isBaseline) parts.push(adoption(migration, history));
    for (let stepsDone = 0, isDone = false; !isDone; ) {
      const leg: Leg = { migration, direction, stepsDone };
      const stretch = nextStretch(leg, history);
      const isDue = options.idempotent || migration.isBaseline ? isDueSql(leg, history) : undefined;
      parts.push(stretchScript(stretch, history, isDue, options.lockTimeout));
      stepsDone += stretch.steps.length;
      isDone = stretch.isLast;
    }
  }
  return `${parts.join('\n\n')}\n`;
}

function transaction(statements: readonly string[]): string {
  return ['begin', `select pg_advisory_xact_lock(${LOCK_KEY})`, ...statements, 'commit'].map(terminated).join('\n');
}

function adoption(migration: RecordedMigration, history: HistoryTable): string {
  const { id, checksum } = migration;
  const statements = [refusePartialSql(migration, history), history.writeSql({ id, checksum, state: 'applied' })];
  return transaction([when(`not ${historyHas(history, id)} and ${isAdoptedSql(migration, history)}`, statements)]);
}

function stretchScript(stretch: Stretch, history: HistoryTable, isDue?: string, lockTimeout?: number): string {
  const { outside, historySql } = stretch;
  const settings = [...(lockTimeout === undefined ? [] : [`set local lock_timeout = ${lockTimeout}`]), SEE_ALL_ROWS];
  const together = (statements: readonly string[], condition = isDue): string =>
    transaction([...settings, ...(condition === undefined ? statements : [when(condition, statements)])]);
  const statements = stretch.statements.flat();
  if (outside === undefined) return together([...statements, historySql]);

  // SQL has no condition outside a transaction, so this leans on psql.
  const alone = (sql: string, condition = isDue): string =>
    condition === undefined ? terminated(sql) : `select ${dollarQuoted(sql)} where ${condition} \\gexec`;
  const step = stretch.steps[0] as Operation;
  const isDone = isDue && isDoneSql(step, history);
  const isNeeded = isDone ? `${isDue} and not ${isDone}` : isDue;
  const isTimed = lockTimeout !== undefined && !isConcurrent(step);
  return [
    ...(statements.length > 0 ? [together(statements, isNeeded)] : []),
    ...(isTimed ? [`set lock_timeout = ${lockTimeout};`] : []),
    alone(outside, isNeeded),
    ...(isTimed ? ['reset lock_timeout;'] : []),
    alone(historySql),
  ].join('\n');
}

function isDueSql({ migration: { id }, direction, stepsDone }: Leg, history: HistoryTable): string {
  const state = direction === 'up' ? 'applying' : 'reverting';
  if (stepsDone > 0) return historyHas(history, id, `state = '${state}' and steps_done = ${stepsDone}`);
  return direction === 'up' ? `not ${historyHas(history, id)}` : historyHas(history, id, "state = 'applied'");
}

function historyHas(history: HistoryTable, id: string, condition?: string): string {
  return `exists (select from ${history.sql} where id = ${quoteLiteral(id)}${condition ? ` and ${condition}` : ''})`;
}

/** `execute` takes any SQL as it is, where PL/pgSQL would give some statements a meaning of its own. */
function when(condition: string, statements: readonly string[]): string {
  const body = statements.map((sql) => `  execute ${dollarQuoted(sql)};\n`).join('');
  return doBlock(`begin\nif ${condition} then\n${body}end if;\nend`);
}
