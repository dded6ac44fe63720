import { groupBy } from '@keelson/model';
import { keyTextsOf, trackStoredRows } from '../../query/execution/stored-rows';
import type { ContextServices } from '../../services/context-services';
import type { TrackedEntity } from '../../tracking/state/tracked-entity';

/**
 * Before a transaction is tried again, brings the entities that were read before it up to date, since its callback may
 * use them without asking. One with a concurrency token is left as it is: a save then reports the conflict.
 */
export async function rereadTracked(services: ContextServices): Promise<void> {
  const isReread = ({ isStale, layout }: TrackedEntity): boolean =>
    isStale &&
    !layout.isBareJoin &&
    layout.type.ownership === undefined &&
    !layout.columns.some(({ property }) => property.isConcurrencyToken && property.stamp !== 'deletedAt');
  for (const [{ type, primaryKey, columns }, entries] of groupBy(
    services.tracker.entries.filter(isReread),
    ({ layout }) => layout,
  )) {
    const keys = entries.map((entry) => keyTextsOf(entry, primaryKey.columns));
    const deferred = columns
      .filter(({ property, index }) => property.isDeferred && entries.some(({ slots }) => slots[index] !== undefined))
      .map(({ property }) => property);
    await trackStoredRows(services, { type, by: primaryKey.key.properties, keys }, deferred);
  }
}
