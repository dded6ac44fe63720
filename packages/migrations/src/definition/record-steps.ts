import { didYouMean } from '@keelson/model';
import { MigrationError } from '../migration-error';
import { splitRemake } from '../operations/object-risks';
import type { MigrationBuilder, Operation, OperationKind } from '../operations/operation';
import { STEP_FIELDS } from '../operations/step-fields';
import { isRecord, objectOf } from '../shape';
import { topLevelStatements } from '../sql/sql-text';
import type { Direction, Migration } from './migration';

const TRANSACTION_CONTROL =
  /^(?:begin|start\s+transaction|commit|end|abort|prepare\s+transaction|rollback(?!\s+(?:work\s+|transaction\s+)?to\b))\b/i;

/** Calls `up` or `down`, and gives the steps that it recorded, checked. */
export function recordSteps(migration: Migration, direction: Direction): Operation[] {
  const fail = (problem: string): never => {
    throw new MigrationError(`In ${direction} of migration ${migration.id}: ${problem}`);
  };
  if (migration[direction] === undefined) {
    throw new MigrationError(`Migration ${migration.id} has no down, so it cannot be reverted. Write one in its file.`);
  }

  const operations: Operation[] = [];
  const record = (kind: OperationKind, step: unknown): void => {
    const problem = objectOf(STEP_FIELDS[kind])(step, kind);
    if (problem) fail(problem);
    // A copy, since a hand-written loop may change and reuse its object.
    const operation = { kind, ...JSON.parse(JSON.stringify(step)) } as Operation;
    const misuse = misuseOf(operation);
    if (misuse) fail(misuse);
    operations.push(operation);
  };
  const builder = new Proxy({} as MigrationBuilder, {
    get(_, kind) {
      if (typeof kind === 'symbol') return undefined;
      if (kind === 'sql') {
        return (sql: unknown, options: unknown = {}) =>
          record('sql', {
            ...(isRecord(options) ? options : fail('The options of sql must be an object.')),
            sql: typeof sql === 'string' ? sql.replace(/^\uFEFF/, '') : sql,
          });
      }
      if (Object.hasOwn(STEP_FIELDS, kind)) return (step: unknown) => record(kind as OperationKind, step);
      return fail(`There is no step '${kind}'.${didYouMean(kind, Object.keys(STEP_FIELDS))}`);
    },
  });

  const result: unknown = migration[direction]?.(builder);
  if (isRecord(result) && typeof result.then === 'function') {
    Promise.resolve(result).catch(() => undefined);
    fail('It returned a promise. It only records steps, so remove `async` and `await`.');
  }
  const split = splitRemake(operations);
  return split === undefined ? operations : fail(split);
}

function misuseOf(operation: Operation): string | undefined {
  if ('fill' in operation && 'fillSql' in operation) return `${operation.kind} takes fill or fillSql, not both.`;
  if (operation.kind === 'fillColumn' && operation.fill === undefined && !operation.fillSql) {
    return 'fillColumn needs fill or fillSql.';
  }
  if (operation.kind !== 'sql') return undefined;
  const statements = topLevelStatements(operation.sql);
  if (statements.some((statement) => TRANSACTION_CONTROL.test(statement))) {
    return 'Its SQL begins or ends a transaction, which Keelson does itself. To run a statement outside one, pass { transaction: false }.';
  }
  if (operation.transaction === false && statements.length !== 1) {
    return 'SQL with { transaction: false } must be one statement. Give each its own call.';
  }
  return undefined;
}
