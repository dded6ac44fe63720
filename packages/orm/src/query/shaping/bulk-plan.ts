import { type OperationNodeSource, sql } from 'kysely';
import type { Node } from '../expressions/nodes';
import { emptyScope, type Translation } from '../relational/scope';
import { compileStatement } from '../relational/sql';
import { type BulkWrite, translateBulkWrite } from '../translation/bulk-writes';
import { applySteps } from '../translation/translate-sequence';
import { RowLayout, type RowsPlan, type Shaper } from './row-layout';
import { elementShaper } from './value-shaper';

export interface BulkPlan extends RowsPlan {
  /** Where the answer is: in Postgres's own count of rows, in the statement's one value, or in its rows. */
  readonly result: 'rowCount' | 'value' | Shaper;
}

/** `returning` is a `select` step. What it gives is never tracked, as the tracker is not told of the write either. */
export function planBulkWrite(
  translation: Translation,
  write: Omit<BulkWrite, 'givesRows'>,
  returning: Node | undefined,
): BulkPlan {
  const statement = translateBulkWrite(translation, { ...write, givesRows: returning !== undefined });
  if ('plain' in statement) return countingPlan(statement.plain, 'rowCount');
  const { steps, written } = statement;
  if (!returning) return countingPlan(steps.before(written.select([sql`count(*)`])), 'value');
  written.stabilize();
  const rows = applySteps(written, [returning], emptyScope(translation));
  const layout = new RowLayout(false, 'single');
  const result = elementShaper(rows, layout);
  return { ...layout.compile(rows, (select) => steps.before(select())), result };
}

function countingPlan(query: OperationNodeSource, result: BulkPlan['result']): BulkPlan {
  const { statement, binders } = compileStatement(query);
  return { statement: { ...statement, cellForms: [] }, binders, splits: [], result };
}
