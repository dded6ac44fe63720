import type { EntityType } from '@keelson/model';
import type { ContextServices } from '../context/services';
import type { Fields } from '../mapping/member-access';
import { isDoomedNow } from './cascade';
import { detach } from './detach';
import { assertWritable, classOf, describeKey, duplicateKeyError } from './entity-types';
import type { Entry } from './entry';
import { LinkEditor } from './link-editor';
import { reconcile } from './reconcile';
import type { StateManager } from './state-manager';
import { TrackingError } from './tracking-error';

export type Intent = 'add' | 'attach' | 'update' | 'remove';

/** Tracks the entities and all that they reach, or nothing if one is refused. Gives the instances. */
export function trackGraphs(
  { state }: ContextServices,
  inputs: Iterable<object>,
  type: EntityType | undefined,
  intent: Intent,
): object[] {
  if (typeof inputs?.[Symbol.iterator] !== 'function') {
    throw new TrackingError(`${intent}Range() takes an iterable of entities. For one entity, call ${intent}().`);
  }
  // Copied first: the iterable may be a collection that fix-up changes.
  const given = intent === 'remove' ? Array.from(inputs, (input) => trackedFor(state, input, type)) : [...inputs];
  const roots: Entry[] = [];
  const trackedBefore: Entry[] = [];
  const found = reconcile(state, intent === 'remove' ? 'attach' : intent, (discovery) => {
    const known = given.map((input) => state.entryOf(input));
    for (const [at, input] of given.entries()) {
      const root = discovery.resolve(input, type, `${intent}()`);
      if (intent !== 'attach') assertWritable(root.layout.type);
      if (known[at] !== undefined) trackedBefore.push(root);
      else if (intent === 'remove') assertKeyed(root, discovery.withFreshKey);
      roots.push(root);
    }
    return intent === 'remove' ? [] : trackedBefore;
  });
  if (intent === 'remove') for (const root of roots) root.isRemoved = true;
  else restore(trackedBefore, intent);
  if (intent === 'add') refuseDuplicates(state, roots, found);
  return roots.map((root) => root.entity);
}

/** What `remove` is meant to act on: a plain object with just a key stands for the tracked entity that has it. */
function trackedFor(state: StateManager, input: object, type: EntityType | undefined): object {
  if (typeof input !== 'object' || input === null || state.entryOf(input) !== undefined) return input;
  const entityClass = classOf(input);
  if (entityClass !== undefined) {
    // A new entity may sit in a tracked collection without having been noticed.
    const key = state.model.findEntityType(entityClass)?.primaryKey;
    if (key?.properties.some((property) => state.currentValue(input, property) === undefined)) state.detectChanges();
    return input;
  }
  const names = type?.primaryKey?.properties.map(({ name }) => name) ?? [];
  if (type === undefined || Object.keys(input).length !== names.length) return input;
  const key = names.map((name) => (input as Fields)[name]);
  return state.findTracked(type, key) ?? input;
}

function assertKeyed(root: Entry, withFreshKey: ReadonlySet<Entry>): void {
  const { type, primaryKey } = root.layout;
  if (root.identityIn(primaryKey) !== undefined && !withFreshKey.has(root)) return;
  throw new TrackingError(
    `remove() was given an instance of ${type.name} that is not tracked and has no key. Set ${describeKey(primaryKey.key)}.`,
  );
}

/** Takes back the removal of entries that were already tracked. */
export function restore(entries: readonly Entry[], intent: Intent): void {
  if (entries.length === 0) return;
  const editor = new LinkEditor();
  for (const entry of entries) {
    if (entry.isRemoved) editor.pair(entry);
    entry.isRemoved = false;
    if (intent === 'update' && !entry.isNew) entry.forceAll();
  }
  editor.flush();
}

function refuseDuplicates(state: StateManager, roots: readonly Entry[], found: readonly Entry[]): void {
  const clashes = (root: Entry): boolean =>
    state.identities.hides(root) &&
    state.identities.hiddenBy(root).some((other) => !other.isRemoved && !isDoomedNow(other));
  if (!roots.some(clashes)) return;
  // The holder of the key may have been taken from its parent, and so be on its way out.
  state.detectChanges();
  const duplicate = roots.find(clashes);
  if (duplicate === undefined) return;
  detach(state, found);
  throw duplicateKeyError(duplicate.layout.type);
}
