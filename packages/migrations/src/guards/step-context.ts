import { nameKey, type QualifiedName } from '@keelson/schema';
import { type OnTable, type Operation, tableOf } from '../operations/operation';

/** A step's place in its migration, from which a guard tells what is dropped for good and what is made anew. */
export interface StepContext {
  /** The steps of the same transaction that come before it. */
  readonly earlier: readonly Operation[];
  /** And after it. */
  readonly later: readonly Operation[];
  /** The steps that follow that transaction. */
  readonly beyond: readonly Operation[];
  /** The names of the hand-made things whose loss is meant. */
  readonly discards: readonly string[];
}

/** Those of the steps that work on the table, which is followed through its renames and moves. These are among them. */
export function stepsOn(start: OnTable, steps: readonly Operation[]): Operation[] {
  let table: QualifiedName = tableOf(start);
  return steps.filter((step) => {
    if (step.kind !== 'renameTable' && step.kind !== 'moveTable') {
      return 'table' in step && typeof step.table === 'string' && nameKey(tableOf(step)) === nameKey(table);
    }
    if (nameKey(step) !== nameKey(table)) return false;
    table = step.kind === 'renameTable' ? { ...table, name: step.to } : { ...table, schema: step.toSchema };
    return true;
  });
}
