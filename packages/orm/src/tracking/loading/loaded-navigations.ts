import type { NavigationMetadata, SkipNavigation } from '@keelson/model';
import { type Items, isItems, listOf } from '../../mapping/collection-values';
import { holderOf, isAbsent, ownHolderOf, readMember } from '../../mapping/member-access';
import type { RelatedSlot } from '../../mapping/slots';
import { unguard } from '../../mapping/unloaded-navigations';
import { fillAbsent, replaceItems } from '../linking/collections';
import { detach, withAppendages } from '../linking/detach';
import { LinkEditor } from '../linking/link-editor';
import { showDependent } from '../linking/references';
import { EntityState } from '../state/entity-state';
import { stateOf } from '../state/modifications';
import type { TrackedEntity } from '../state/tracked-entity';
import type { Tracker } from '../state/tracker';

/** What a query has read of one navigation of one entity. */
export interface NavigationRead {
  readonly navigation: NavigationMetadata | SkipNavigation;
  /** No filter or limit of the include left anything out. */
  readonly isWhole: boolean;
  readonly isSorted?: boolean;
}

/** Ends the load of a navigation. The entities in `read`, one or a list, are tracked and connected by now. */
export function finishLoad(tracker: Tracker, entity: object, load: NavigationRead, read: unknown): void {
  const { navigation } = load;
  const entry = tracker.entryOfKind(entity, navigation.declaringType);
  if (entry === undefined || holderOf(entity, navigation) === undefined) return;
  unguard(ownHolderOf(entity, navigation) ?? {}, navigation);
  const isOnDependent = navigation.memberKind === 'navigation' && navigation.isOnDependent;
  const side = isOnDependent ? undefined : entry.layout.sideOf(navigation);
  if (side !== undefined && load.isWhole && (tracker.freshSince > 0 || tracker.hasDoubtedReads)) dropStale(entry, side);
  if (side?.isCollection) {
    fillAbsent(entry, side);
    if (load.isSorted) moveToFront(entry, side, read as unknown[]);
  } else {
    if (side !== undefined && !isAbsent(read)) showRead(entry, side, read);
    showEmpty(entry, navigation as NavigationMetadata);
  }
  if (load.isWhole) entry.markLoaded(navigation);
  else if (!entry.asked?.includes(navigation)) entry.mark('asked', [...(entry.asked ?? []), navigation]);
}

/** A reference that leads to nothing says so in the way that its type does. An edit that emptied it is left to be seen. */
function showEmpty(entry: TrackedEntity, reference: NavigationMetadata): void {
  if (reference.emptyValue !== null || readMember(entry.entity, reference) !== undefined) return;
  entry.write(reference, null);
  if (reference.isOnDependent) entry.putSlot(entry.layout.principalSlot(reference.foreignKey).seenNullAt, true);
}

/** Where several rows have met over a one-to-one, it shows the one that was included, unless it has been edited. */
function showRead(owner: TrackedEntity, side: RelatedSlot, entity: unknown): void {
  const shown = owner.shownIn(side);
  if (shown?.entity === entity || side.foreignKey.isOwnership) return;
  const isUnedited = (readMember(owner.entity, side.navigation as NavigationMetadata) ?? undefined) === shown?.entity;
  const entry = [...(owner.relatedIn(side) ?? [])].find((each) => each.entity === entity);
  if (entry && isUnedited && (shown === undefined || isLinkedAsStored(shown, side))) showDependent(owner, side, entry);
}

/** What was in the navigation before and has not been read now is there no longer. Leaving it out is no edit. */
function dropStale(owner: TrackedEntity, side: RelatedSlot): void {
  const { foreignKey, navigation } = side;
  const isUnread = (entry: TrackedEntity): boolean =>
    entry.isStale && !entry.isRemoved && isLinkedAsStored(entry, side);
  const stale = [...owner.dependentsBy(foreignKey)].filter(isUnread);
  // Parts that were not read again, since the owner keeps its own, are not gone.
  const keepsParts = foreignKey.isOwnership && owner.isLoaded(navigation as NavigationMetadata);
  if (stale.length === 0 || owner.isStale || keepsParts) return;
  if (foreignKey.isOwnership || navigation?.memberKind === 'skipNavigation') {
    detach(withAppendages(stale.filter((entry) => stateOf(entry) === EntityState.Unchanged)));
    return;
  }
  const editor = new LinkEditor();
  const value = readMember(owner.entity, navigation as NavigationMetadata);
  const held = new Set<unknown>(isItems(value) ? value : [value]);
  for (const entry of stale) {
    const link = entry.layout.principalSlot(foreignKey);
    const reference = foreignKey.toPrincipal?.access && readMember(entry.entity, foreignKey.toPrincipal);
    const isEdited = !held.has(entry.entity) || (foreignKey.toPrincipal?.access && reference !== owner.entity);
    if (!isEdited) editor.link(entry, link, undefined);
  }
  editor.flush();
}

function isLinkedAsStored(entry: TrackedEntity, { foreignKey }: RelatedSlot): boolean {
  return !entry.isNew && entry.layout.principalSlot(foreignKey).columns.every((column) => entry.isAsStored(column));
}

/** Children that were tracked before the query are in the collection already, in some other order. */
function moveToFront(owner: TrackedEntity, side: RelatedSlot, sorted: readonly unknown[]): void {
  const items = listOf(readMember(owner.entity, side.navigation as NavigationMetadata) as Items);
  const [present, loaded] = [new Set(items), new Set(sorted)];
  const ordered = [
    ...[...loaded].filter((child) => present.has(child)),
    ...items.filter((child) => !loaded.has(child)),
  ];
  if (ordered.length === items.length && ordered.some((child, at) => child !== items[at]))
    replaceItems(owner, side, ordered);
}
