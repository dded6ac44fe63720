import type { EntityType } from '@keelson/model';
import { TrackingError } from '../../errors/tracking-error';
import { assertWritable, classOf, describeKey, duplicateKeyError } from '../../mapping/entity-types';
import type { Fields } from '../../mapping/member-access';
import { detectChanges, reconcile } from '../detection/reconcile';
import { LinkEditor } from '../linking/link-editor';
import { isDoomedNow } from '../state/cascade';
import { forceAll } from '../state/snapshots';
import type { TrackedEntity } from '../state/tracked-entity';
import type { Tracker } from '../state/tracker';

export type Intent = 'add' | 'attach' | 'update' | 'remove';

/** Tracks the entities and all that they reach, or nothing if one is refused. Gives the instances. */
export function trackGraphs(
  { tracker }: { readonly tracker: Tracker },
  inputs: Iterable<object>,
  type: EntityType | undefined,
  intent: Intent,
): object[] {
  if (typeof inputs?.[Symbol.iterator] !== 'function') {
    throw new TrackingError(`${intent}Range() takes an iterable of entities. For one entity, call ${intent}().`);
  }
  // Copied first: the iterable may be a collection that fix-up changes.
  const copied = [...inputs];
  return tracker.journal.atomically(() => {
    const given = intent === 'remove' ? copied.map((input) => trackedFor(tracker, input, type)) : copied;
    const roots: TrackedEntity[] = [];
    const trackedBefore: TrackedEntity[] = [];
    reconcile(tracker, intent === 'remove' ? 'attach' : intent, (discovery) => {
      const known = given.map((input) => tracker.entryOf(input));
      for (const [at, input] of given.entries()) {
        const root = discovery.resolve(input, type, `${intent}()`);
        if (intent !== 'attach') assertWritable(root.layout.type);
        if (known[at] !== undefined) trackedBefore.push(root);
        else if (intent === 'remove') assertKeyed(root, discovery.withFreshKey);
        roots.push(root);
      }
      return intent === 'remove' ? [] : trackedBefore;
    });
    if (intent === 'remove') for (const root of roots) root.mark('isRemoved', true);
    else restore(trackedBefore, intent);
    if (intent === 'add') refuseDuplicates(tracker, roots);
    return roots.map((root) => root.entity);
  });
}

/** What `remove` is meant to act on: a plain object with just a key stands for the tracked entity that has it. */
function trackedFor(tracker: Tracker, input: object, type: EntityType | undefined): object {
  if (typeof input !== 'object' || input === null || tracker.entryOf(input) !== undefined) return input;
  const entityClass = classOf(input);
  if (entityClass !== undefined) {
    // A new entity may sit in a tracked collection without having been noticed.
    const key = tracker.model.findEntityType(entityClass)?.primaryKey;
    const lacksKey = key?.properties.some((property) => tracker.currentValue(input, property) === undefined);
    if (lacksKey || tracker.owesDetection) detectChanges(tracker);
    return input;
  }
  const names = type?.primaryKey?.properties.map(({ name }) => name) ?? [];
  if (type === undefined || Object.keys(input).length !== names.length) return input;
  const key = names.map((name) => (input as Fields)[name]);
  return tracker.findByKey(type, key)?.entity ?? input;
}

function assertKeyed(root: TrackedEntity, withFreshKey: ReadonlySet<TrackedEntity>): void {
  const { type, primaryKey } = root.layout;
  if (root.identityIn(primaryKey) !== undefined && !withFreshKey.has(root)) return;
  throw new TrackingError(
    `remove() was given an instance of ${type.name} that is not tracked and has no key. Set ${describeKey(primaryKey.key)}.`,
  );
}

/** Takes back the removal of entries that were already tracked. */
export function restore(entries: readonly TrackedEntity[], intent: Intent): void {
  if (entries.length === 0) return;
  const editor = new LinkEditor();
  for (const entry of entries) {
    if (entry.isRemoved) editor.pair(entry);
    entry.mark('isRemoved', false);
    if (intent === 'update' && !entry.isNew) forceAll(entry);
  }
  editor.flush();
}

function refuseDuplicates(tracker: Tracker, roots: readonly TrackedEntity[]): void {
  const { identities } = tracker;
  const clashes = (root: TrackedEntity): boolean =>
    identities.hides(root) && identities.hiddenBy(root).some((other) => !other.isRemoved && !isDoomedNow(other));
  if (!roots.some(clashes)) return;
  // The holder of the key may have been taken from its parent, and so be on its way out.
  detectChanges(tracker);
  const duplicate = roots.find(clashes);
  if (duplicate !== undefined) throw duplicateKeyError(duplicate.layout.type);
}
