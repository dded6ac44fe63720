import type { Executor, OperationOptions, Statement } from '@keelson/postgres';
import { TrackingError } from '../../errors/tracking-error';
import type { Column } from '../../mapping/column';
import { describeKey } from '../../mapping/entity-types';
import type { Change } from '../changes/change';
import { receive } from '../sending/receive-rows';
import { boundColumn } from '../statements/write-sql';
import type { UpsertPlan } from './upsert-statements';

export interface Prepared extends UpsertPlan {
  readonly write: Statement;
  readonly lookUp: Statement;
}

/** Writes one statement's rows, and gives each change the values of its row. Gives those whose rows it skipped. */
export async function writeRows(
  executor: Executor,
  prepared: Prepared,
  changes: readonly Change[],
  options: OperationOptions,
): Promise<Change[]> {
  const { layout, returned, target } = prepared;
  /** Gives the changes for which no row came back. */
  const run = async (statement: Statement, columns: readonly Column[], some: readonly Change[]): Promise<Change[]> => {
    const parameters = columns.map((column) =>
      boundColumn(
        column,
        some.map(({ texts }) => texts[column.index] ?? null),
      ),
    );
    const { rows } = await executor.execute(statement, parameters, options);
    if (rows.some(([number]) => number === null)) throw changedTargetError(prepared);
    const byNumber = new Map(rows.map((row) => [Number(row[0]), row]));
    return some.filter((change, at) => {
      const row = byNumber.get(at + 1);
      if (row !== undefined) receive(change, returned, row, 1);
      return row === undefined;
    });
  };
  const skipped = await run(prepared.write, prepared.written, changes);
  const unfound = skipped.length > 0 ? await run(prepared.lookUp, target.columns, skipped) : [];
  if (unfound.length > 0) throw changedTargetError(prepared);
  const { discriminator, discriminatorValue, name } = layout.type;
  const at = discriminator ? layout.column(discriminator).index : -1;
  if (skipped.some(({ results }) => at in results && results[at] !== discriminatorValue)) {
    throw new TrackingError(
      `upsert() found the ${describeKey(target.source)} of an instance of ${name} in a row of another class, so nothing was ` +
        'written. Remove that entity first.',
    );
  }
  return skipped;
}

function changedTargetError({ layout, target }: Prepared): TrackingError {
  return new TrackingError(
    `upsert() could not find the row of each ${layout.type.name} by ${describeKey(target.source)}, so nothing was written. ` +
      'A trigger may have changed that value or skipped the row, or a policy hides it. Give the value as it is stored.',
  );
}
