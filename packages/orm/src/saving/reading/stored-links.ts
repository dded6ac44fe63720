import { type ForeignKeyMetadata, groupBy, type SkipNavigation } from '@keelson/model';
import type { OperationOptions, RawRow } from '@keelson/postgres';
import type { EntityLayout } from '../../mapping/entity-layout';
import { positionsOf } from '../../mapping/entity-reader';
import { instanceFrom } from '../../mapping/plain-input';
import { snapshotsIn } from '../../mapping/snapshotter';
import { keyTextsOf, readStoredRows } from '../../query/execution/stored-rows';
import type { ContextServices } from '../../services/context-services';
import { detach } from '../../tracking/linking/detach';
import { Fixup } from '../../tracking/linking/fixup';
import { identityReader } from '../../tracking/loading/tracking-reader';
import { restoreValues } from '../../tracking/state/restore-values';
import { snapshotsOf } from '../../tracking/state/snapshots';
import type { TrackedEntity } from '../../tracking/state/tracked-entity';

/**
 * Whether only the database can tell what to do with a join entity that a collection implied: it may be stored already,
 * or its key is not known. One that is nothing but its key is simply inserted where it is missing.
 */
export function isUncertainLink(entry: TrackedEntity): boolean {
  if (!entry.isImplied || entry.layout.isBareJoin) return false;
  if (!entry.isNew) return entry.isGiven && entry.isLeaving && entry.identity === undefined;
  return !entry.isLeaving && endsOf(entry.layout).every((key) => entry.principalBy(key)?.isNew === false);
}

/** Has each such join entity stand for the stored link between its two ends, where there is one. */
export async function findStoredLinks(
  services: ContextServices,
  joins: readonly TrackedEntity[],
  options?: OperationOptions,
): Promise<void> {
  for (const [layout, own] of groupBy(joins, (join) => join.layout)) {
    const columns = endsOf(layout).flatMap((key) => layout.principalSlot(key).columns);
    const keys = own.map((join) => keyTextsOf(join, columns));
    const lookup = { type: layout.type, by: columns.map(({ property }) => property), keys, isFiltered: true };
    const found = await readStoredRows(services, lookup, options);
    services.tracker.journal.atomically(() => {
      own.forEach((join, at) => {
        const [row] = found[at] ?? [];
        if (!join.isTracked || !isUncertainLink(join)) return;
        if (row !== undefined) standFor(join, row);
        else if (!join.isNew) join.mark('isNew', true);
      });
    });
  }
}

function endsOf({ joins }: EntityLayout): ForeignKeyMetadata[] {
  const { foreignKey, targetForeignKey } = joins[0] as SkipNavigation;
  return [foreignKey, targetForeignKey];
}

function standFor(join: TrackedEntity, row: RawRow): void {
  const { layout, tracker } = join;
  const { type, primaryKey, columns } = layout;
  const positionOf = positionsOf(type, 0);
  const other = tracker.identities.find(primaryKey.key, identityReader(primaryKey, positionOf)(row));
  // The row has been read meanwhile, or is about to be deleted and have this one take its place.
  if (other !== undefined && other !== join) return void ((other.isLeaving && join.isNew) || detach([join]));
  if (tracker.identities.hides(join)) return;
  const stored = snapshotsIn(row, layout, positionOf);
  // What the user has set on the join entity is an edit of the stored one.
  const blank = type.class ? instanceFrom(type, {}).entity : {};
  const current = snapshotsOf(join);
  const wanted = columns.map((column) =>
    column.isKey || column.isForeignKey || column.isGeneratedHere || column.matches(column.get(blank, []), current)
      ? stored[column.index]
      : current[column.index],
  );
  restoreValues(join, wanted);
  for (const { index } of columns) join.putSlot(index, stored[index]);
  const fixup = new Fixup();
  fixup.fileKeys(join);
  for (const link of layout.principals)
    if (!endsOf(layout).includes(link.foreignKey)) fixup.apply({ entry: join, link, keyChanged: true });
  fixup.finish();
  for (const mark of ['isNew', 'isGiven', 'isImplied'] as const) join.mark(mark, false);
}
