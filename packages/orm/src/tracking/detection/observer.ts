import type { EntityMember, NavigationMetadata, SkipNavigation } from '@keelson/model';
import { TrackingError } from '../../errors/tracking-error';
import { isItems, listOf } from '../../mapping/collection-values';
import { holderOf, isAbsent, readMember } from '../../mapping/member-access';
import type { PrincipalSlot, RelatedSlot, SkipSlot } from '../../mapping/slots';
import { claim, replaceItems } from '../linking/collections';
import type { RelationshipChange } from '../linking/fixup';
import { isNulled } from '../linking/references';
import { lostPartsIn } from '../state/owned-parts';
import type { TrackedEntity } from '../state/tracked-entity';
import { adoptCopies } from './copies';
import type { Discovery } from './discovery';

/** What has happened to one many-to-many collection since the last look. */
export interface SkipChange {
  readonly owner: TrackedEntity;
  readonly side: SkipSlot;
  readonly added: readonly TrackedEntity[];
  readonly removed: readonly TrackedEntity[];
}

type Entries = ReadonlySet<TrackedEntity>;

const nothing: Entries = new Set();

/** Finds the user's edits, by comparing navigations and foreign keys with what was seen at the last look. */
export class Observer {
  readonly changes: RelationshipChange[] = [];
  readonly skipChanges: SkipChange[] = [];
  readonly #byLink = new Map<PrincipalSlot, Map<TrackedEntity, RelationshipChange>>();

  constructor(private readonly discovery: Discovery) {}

  observe(entry: TrackedEntity): void {
    const { heldShadows, principals, dependents, skips } = entry.layout;
    for (const column of heldShadows) {
      // What an owned value holds in shadows goes with it.
      if (holderOf(entry.entity, column.property) === undefined) entry.set(column, null);
    }
    if (!entry.isRemoved) for (const link of principals) this.#observePrincipal(entry, link);
    for (const side of dependents) if (side.navigation !== undefined) this.#observeSide(entry, side);
    for (const side of skips) this.#observeSide(entry, side);
  }

  #changeOf(entry: TrackedEntity, link: PrincipalSlot): RelationshipChange {
    const changes = this.#byLink.get(link) ?? new Map<TrackedEntity, RelationshipChange>();
    let change = changes.get(entry);
    if (change === undefined) {
      change = { entry, link, reference: undefined, holders: undefined, keyChanged: false };
      this.#byLink.set(link, changes.set(entry, change));
      this.changes.push(change);
    }
    return change;
  }

  #observePrincipal(entry: TrackedEntity, link: PrincipalSlot): void {
    const { toPrincipal, isOwnership } = link.foreignKey;
    if (isOwnership) return;
    if (entry.identityIn(link) !== entry.seenKeyIn(link)) this.#changeOf(entry, link).keyChanged = true;
    if (toPrincipal?.access === undefined) return;
    const value = readMember(entry.entity, toPrincipal);
    if ((value ?? undefined) === entry.principalIn(link)?.entity && !isNulled(entry, link, value)) return;
    const target = isAbsent(value) ? null : this.discovery.resolve(value, toPrincipal.target, toPrincipal.displayName);
    if (target !== null && target.entity !== value) this.#convert(() => entry.write(toPrincipal, target.entity));
    this.#changeOf(entry, link).reference = target;
  }

  #observeSide(owner: TrackedEntity, side: RelatedSlot): void {
    const navigation = side.navigation as NavigationMetadata | SkipNavigation;
    const items = changedItems(owner, side, navigation);
    if (items === undefined) return;
    const shown = side.isCollection ? undefined : owner.shownIn(side);
    const known = side.isCollection ? (owner.relatedIn(side) ?? nothing) : new Set(shown && [shown]);
    const held = this.#entriesOf(owner, items, known, side, navigation);
    if (!holdsExactly(items, held)) {
      // Plain objects have become instances, or something was there twice.
      const entities = Array.from(held, ({ entity }) => entity);
      this.#convert(() =>
        side.isCollection ? replaceItems(owner, side, entities) : owner.write(navigation, entities[0]),
      );
    }
    const [added, removed] = [without(held, known), without(known, held)];
    if (!side.isCollection) owner.putSlot(side.seenAt, [...held][0]);
    else if (added.length + removed.length === 0) owner.putSlot(side.relatedAt, held);
    if (navigation.memberKind === 'skipNavigation') {
      if (added.length + removed.length > 0) this.skipChanges.push({ owner, side: side as SkipSlot, added, removed });
      return;
    }
    if (side.foreignKey.isOwnership && !owner.isNew) noteChangedParts(owner, side, added, removed);
    for (const entry of removed) this.#changeOf(entry, entry.layout.principalSlot(side.foreignKey));
    for (const entry of added) {
      const change = this.#changeOf(entry, entry.layout.principalSlot(side.foreignKey));
      change.holders = change.holders === undefined ? [owner] : [...change.holders, owner];
    }
  }

  #entriesOf(
    owner: TrackedEntity,
    items: readonly unknown[],
    known: Entries,
    side: RelatedSlot,
    navigation: NavigationMetadata | SkipNavigation,
  ): Entries {
    const { discovery } = this;
    const { target, displayName } = navigation;
    const before = discovery.found.length;
    const spare = side.foreignKey.isOwnership ? byEntity(known) : undefined;
    const held = new Set<TrackedEntity>();
    for (const item of items) {
      // Owned values have no identity beyond their owner, so each item keeps an entry that it had here, or gets one.
      if (spare !== undefined) held.add(spare.get(item)?.shift() ?? discovery.adopt(item, target, displayName));
      else held.add(discovery.resolve(item, target, displayName));
    }
    if (known.size === 0 && owner.lostParts === undefined) return held;
    if (discovery.found.length === before || navigation.memberKind === 'skipNavigation') return held;
    const lost = [...without(known, held), ...lostPartsIn(owner, side)];
    if (lost.length === 0) return held;
    const originals = adoptCopies(side, lost, held, new Set(discovery.found.slice(before)), discovery);
    return originals.size === 0 ? held : new Set(Array.from(held, (entry) => originals.get(entry) ?? entry));
  }

  /** An instance that detection puts in the place of a plain object stays, since a failed save's error may name it. */
  #convert(write: () => void): void {
    if (this.discovery.arrival === 'detect') this.discovery.tracker.journal.unrecorded(write);
    else write();
  }
}

/** Nothing where the navigation is as it was, or is an absent collection, which says "not loaded" and never "empty". */
function changedItems(
  owner: TrackedEntity,
  side: RelatedSlot,
  navigation: EntityMember,
): readonly unknown[] | undefined {
  const value = readMember(owner.entity, navigation) ?? undefined;
  if (!side.isCollection) return value === owner.shownIn(side)?.entity ? undefined : value === undefined ? [] : [value];
  const known = owner.relatedIn(side) ?? nothing;
  if (value === undefined) return known.size > 0 && holderOf(owner.entity, navigation) === undefined ? [] : undefined;
  if (!isItems(value))
    throw new TrackingError(`${navigation.displayName} is a collection, so it must hold an array or a Set.`);
  if (value === owner.slots[side.seenAt] && holdsExactly(listOf(value), known)) return undefined;
  const items = listOf(claim(owner, side, value));
  return holdsExactly(items, known) ? undefined : items;
}

function noteChangedParts(
  owner: TrackedEntity,
  side: RelatedSlot,
  added: readonly TrackedEntity[],
  removed: readonly TrackedEntity[],
): void {
  const lost = removed.filter(({ isNew }) => !isNew);
  if (lost.length > 0) owner.mark('lostParts', [...new Set([...(owner.lostParts ?? []), ...lost])]);
  // An owner that came from outside without the value may have one in its table all the same.
  const isUnknown = !side.isCollection && !owner.isLoaded(side.navigation as EntityMember);
  if (
    isUnknown &&
    added.some(({ isNew }) => isNew) &&
    removed.length === 0 &&
    !owner.replacedOwned?.includes(side.foreignKey)
  ) {
    owner.mark('replacedOwned', [...(owner.replacedOwned ?? []), side.foreignKey]);
  }
}

function byEntity(entries: Entries): Map<unknown, TrackedEntity[]> {
  const groups = new Map<unknown, TrackedEntity[]>();
  for (const entry of entries) groups.set(entry.entity, [...(groups.get(entry.entity) ?? []), entry]);
  return groups;
}

function without(entries: Entries, others: Entries): TrackedEntity[] {
  return others.size === 0 ? [...entries] : [...entries].filter((entry) => !others.has(entry));
}

function holdsExactly(items: readonly unknown[], entries: Entries): boolean {
  if (items.length !== entries.size) return false;
  let at = 0;
  for (const entry of entries) if (entry.entity !== items[at++]) return false;
  return true;
}
