import type { Column } from '../../mapping/column';
import { propertiesWithin } from '../../mapping/materializer';
import { holderOf, isAbsent, writabilityOf } from '../../mapping/member-access';
import type { TrackedEntity } from '../state/tracked-entity';
import type { Tracker } from '../state/tracker';
import { objectsOf, patched, rememberObjects } from '../state/value-objects';

/**
 * Gives owned values and documents what `snapshots` remember without replacing them, so that an edit through one that
 * the user holds is still an edit of the entity. What is shared, frozen, or must come or go is left to be replaced.
 */
export function patchValues(entry: TrackedEntity, snapshots: unknown[]): void {
  const { columns, type } = entry.layout;
  const isInObject = ({ property, isLossy, shadowSlot }: Column): boolean =>
    shadowSlot < 0 && (isLossy || property.holder !== undefined || type.ownership !== undefined);
  const differing = columns.filter((column) => isInObject(column) && !column.matches(entry.get(column), snapshots));
  const objects = differing.length > 0 ? objectsOf(entry) : [];
  if (objects.length === 0 || objects.some((object) => sharedIn(entry.tracker).has(object))) return;
  entry.tracker.journal.note(rememberObjects(entry));
  for (const owned of type.ownedValues) {
    const isGone = propertiesWithin(owned).every((each) => isAbsent(snapshots[entry.layout.column(each).index]));
    if (isGone && !owned.isRequired && writabilityOf(entry.entity, owned) === 'field')
      entry.write(owned, owned.emptyValue);
  }
  for (const column of differing) {
    if (!holderOf(entry.entity, column.property) || writabilityOf(entry.entity, column.property) === 'frozen') continue;
    entry.set(column, patched(entry.get(column), column.valueFrom(snapshots[column.index])));
  }
}

const shared = new WeakMap<Tracker, ReadonlySet<object>>();

/** The objects that several values are made of. It is found once for all the rows of a query. */
function sharedIn(tracker: Tracker): ReadonlySet<object> {
  const known = shared.get(tracker);
  if (known !== undefined) return known;
  const [seen, again] = [new Set<object>(), new Set<object>()];
  for (const object of tracker.entries.flatMap(objectsOf)) (seen.has(object) ? again : seen).add(object);
  shared.set(tracker, again);
  queueMicrotask(() => shared.delete(tracker));
  return again;
}
