import type { OperationOptions } from '@keelson/postgres';
import { findOutsider } from '../../query/write-rules/find-outsider';
import { meetsOutsiderError } from '../../query/write-rules/refusals';
import type { ContextServices } from '../../services/context-services';
import type { Change } from '../changes/change';
import { textsAfter } from '../rules/filter-checks';
import { type Prepared, writeRows } from './write-rows';

/**
 * Upserts under an enforced filter, inside a transaction. Looking before writing would miss a row that another tenant
 * inserts in between. So it first inserts what it can, then locks and checks the rows that it met, then updates those.
 */
export async function writeGuardedRows(
  services: ContextServices,
  { prepared, insertOnly }: { readonly prepared: Prepared; readonly insertOnly: Prepared },
  changes: readonly Change[],
  options: OperationOptions,
): Promise<void> {
  const { session } = services;
  const { type, primaryKey } = prepared.layout;
  const given = new Map(changes.map((change) => [change, [...change.texts]]));
  const met = await writeRows(session, insertOnly, changes, options);
  const rows = met.map((change) => textsAfter(change, primaryKey.columns));
  const outsider =
    met[await findOutsider(services, { type, key: primaryKey.key.properties, rows, locks: true }, options)];
  if (outsider) throw meetsOutsiderError(type, outsider.entry.entity);
  if (met.length === 0 || prepared.updated.length === 0) return;
  for (const change of met) Object.assign(change.texts, given.get(change));
  await writeRows(session, prepared, met, options);
}
