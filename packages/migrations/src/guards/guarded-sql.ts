import { quoteName } from '@keelson/schema';
import { type Operation, tableOf, writesRows } from '../operations/operation';
import { runDeferredChecks } from '../sql/deferred-checks';
import { operationSql } from '../sql/operation-sql';
import { guardDropColumn, restoreDependents } from './dropped-columns';
import { guardDrop, guardHeir, isDrop, mayInherit, refuseUninherited } from './remade-constraints';
import { guardDropEnum } from './remade-enums';
import { guardReplacement } from './replaced-values';
import { guardTypeChange } from './retyped-columns';
import { stepsOn } from './step-context';

/** With this, a statement fails where a policy would hide rows from it. */
export const SEE_ALL_ROWS = 'set local row_security = off';

export interface GuardedSql {
  /** The statements of each step. */
  readonly steps: readonly (readonly string[])[];
  /** What must follow them in the same transaction. */
  readonly closing: readonly string[];
}

/**
 * The statements for each of the steps from `start` to `end`, which run together. The database may hold more than the
 * snapshot says, so they ask the catalogue before they drop anything, and keep what they find or fail.
 */
export function guardedSql(
  all: readonly Operation[],
  start: number,
  end: number,
  discards: readonly string[],
): GuardedSql {
  const [steps, beyond] = [all.slice(start, end), all.slice(end)];
  const guarded = (step: Operation, index: number): string[] => {
    const context = { earlier: steps.slice(0, index), later: steps.slice(index + 1), beyond, discards };
    if (isDrop(step)) return guardDrop(step, context);
    if (mayInherit(step)) return guardHeir(step, context);
    if (step.kind === 'dropColumn') return guardDropColumn(step, context);
    if (step.kind === 'alterColumnType') return guardTypeChange(step);
    if (step.kind === 'replaceValues' || step.kind === 'renameJsonKeys') return guardReplacement(step, context);
    if (step.kind === 'dropEnum') return guardDropEnum(step, all.slice(0, start + index));
    return operationSql(step);
  };
  const closing = [...restoreDependents(steps), ...refuseUninherited(steps, beyond)];
  const statements = steps.map((step, index) => {
    const next = steps[index + 1];
    const isFollowedByChange = next ? !writesRows(next) && next.kind !== 'sql' : closing.length > 0;
    return [
      ...lockBeforeWriting(step, steps.slice(index + 1)),
      ...guarded(step, index),
      // Hand-written SQL may have turned it on, as pg_dump's can.
      ...(step.kind === 'sql' && next ? [SEE_ALL_ROWS] : []),
      ...(isFollowedByChange && (step.kind === 'sql' || writesRows(step))
        ? [runDeferredChecks({ mayWait: steps.slice(index).some(({ kind }) => kind === 'sql') })]
        : []),
    ];
  });
  return { steps: statements, closing };
}

/** Writing many rows and only then asking for the table would deadlock with any writer who waits for one of them. */
function lockBeforeWriting(step: Operation, later: readonly Operation[]): string[] {
  if (step.kind !== 'setNotNull' && step.kind !== 'replaceValues' && step.kind !== 'renameJsonKeys') return [];
  const isNeeded =
    step.kind === 'setNotNull'
      ? (step.fill ?? step.fillSql) !== undefined
      : stepsOn(step, later).some((each) => !writesRows(each));
  return isNeeded ? [`lock table ${quoteName(tableOf(step))} in access exclusive mode`] : [];
}
