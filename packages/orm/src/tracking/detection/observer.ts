import type { EntityMember, EntityType, NavigationMetadata, SkipNavigation } from '@keelson/model';
import { TrackingError } from '../../errors/tracking-error';
import type { PrincipalSlot, RelatedSlot, SkipSlot } from '../../mapping/entity-layout';
import { holderOf, isAbsent, readMember, writeMember } from '../../mapping/member-access';
import { replaceItems } from '../linking/navigation-values';
import type { TrackedEntity } from '../state/tracked-entity';
import type { Discovery } from './discovery';

/** What has happened to the three handles of one dependent's relationship since the last look. */
export class RelationshipChange {
  /** The reference's new target, `null` if it was emptied, and `undefined` if it was left alone. */
  reference: TrackedEntity | null | undefined = undefined;
  /** The principals whose navigation has gained the entity. */
  holders: TrackedEntity[] | undefined = undefined;
  keyChanged = false;

  constructor(
    readonly entry: TrackedEntity,
    readonly link: PrincipalSlot,
    /** The change of another of the entry's relationships. */
    readonly next: RelationshipChange | undefined,
  ) {}
}

/** What has happened to one many-to-many collection since the last look. */
export interface SkipChange {
  readonly owner: TrackedEntity;
  readonly side: SkipSlot;
  readonly added: readonly TrackedEntity[];
  readonly removed: readonly TrackedEntity[];
}

const nothing: ReadonlySet<TrackedEntity> = new Set();

/** Compares navigations and foreign keys with what was last seen. It decides nothing, so a refusal leaves no trace. */
export class Observer {
  readonly changes: RelationshipChange[] = [];
  readonly skipChanges: SkipChange[] = [];
  readonly #latest = new Map<TrackedEntity, RelationshipChange>();

  constructor(private readonly discovery: Discovery) {}

  observe(entry: TrackedEntity): void {
    const { principals, dependents, skips } = entry.layout;
    if (!entry.isRemoved) for (const link of principals) this.#observePrincipal(entry, link);
    for (const side of dependents) if (side.navigation !== undefined) this.#observeRelated(entry, side);
    for (const side of skips) this.#observeRelated(entry, side);
  }

  #changeOf(entry: TrackedEntity, link: PrincipalSlot): RelationshipChange {
    const next = this.#latest.get(entry);
    for (let known = next; known !== undefined; known = known.next) if (known.link === link) return known;
    const change = new RelationshipChange(entry, link, next);
    this.#latest.set(entry, change);
    this.changes.push(change);
    return change;
  }

  #observePrincipal(entry: TrackedEntity, link: PrincipalSlot): void {
    const { toPrincipal, isOwnership } = link.foreignKey;
    if (isOwnership) return;
    if (entry.identityIn(link) !== entry.slots[link.slot + 1]) this.#changeOf(entry, link).keyChanged = true;
    if (toPrincipal?.access === undefined) return;
    const value = readMember(entry.entity, toPrincipal) ?? undefined;
    if (value === entry.principalIn(link)?.entity) return;
    const target =
      value === undefined ? null : this.discovery.resolve(value, toPrincipal.target, toPrincipal.displayName);
    if (target !== null && target.entity !== value) writeMember(entry.entity, toPrincipal, target.entity);
    this.#changeOf(entry, link).reference = target;
  }

  #observeRelated(owner: TrackedEntity, side: RelatedSlot): void {
    const navigation = side.navigation as NavigationMetadata | SkipNavigation;
    const known = owner.relatedIn(side) ?? nothing;
    const items = itemsOf(owner.entity, navigation, side.isCollection);
    if (items === undefined || holdsExactly(items, known)) return;
    const held = side.foreignKey.isOwnership
      ? this.#matchOwned(items, known, navigation.target, navigation.displayName)
      : this.#resolveAll(items, navigation.target, navigation.displayName);
    if (!holdsExactly(items, held)) {
      // Plain objects have become instances, or something was there twice.
      const entities = [...held].map(entityOf);
      if (side.isCollection) replaceItems(owner.entity, navigation, entities);
      else writeMember(owner.entity, navigation, entities[0]);
    }
    const added = without(held, known);
    const removed = without(known, held);
    if (added.length + removed.length === 0) owner.slots[side.slot] = held;
    else if (navigation.memberKind === 'skipNavigation') {
      this.skipChanges.push({ owner, side: side as SkipSlot, added, removed });
    } else {
      for (const entry of removed) this.#changeOf(entry, entry.layout.principalSlot(side.foreignKey));
      for (let at = 0; at < added.length; at++) {
        const entry = added[at] as TrackedEntity;
        const change = this.#changeOf(entry, entry.layout.principalSlot(side.foreignKey));
        if (change.holders === undefined) change.holders = [owner];
        else change.holders.push(owner);
      }
    }
  }

  #resolveAll(items: readonly unknown[], type: EntityType, subject: string): Set<TrackedEntity> {
    const entries = new Set<TrackedEntity>();
    for (let at = 0; at < items.length; at++) entries.add(this.discovery.resolve(items[at], type, subject));
    return entries;
  }

  /** Owned values have no identity beyond their owner, so each item keeps an entry that it had here, or gets one. */
  #matchOwned(
    items: readonly unknown[],
    known: ReadonlySet<TrackedEntity>,
    type: EntityType,
    subject: string,
  ): Set<TrackedEntity> {
    const spare = new Map<unknown, TrackedEntity[]>();
    for (const entry of known) spare.set(entry.entity, [...(spare.get(entry.entity) ?? []), entry]);
    return new Set(Array.from(items, (item) => spare.get(item)?.shift() ?? this.discovery.adopt(item, type, subject)));
  }
}

/** `undefined` for a collection that is absent, which says "not loaded" and never "empty". */
function itemsOf(entity: object, navigation: EntityMember, isCollection: boolean): readonly unknown[] | undefined {
  const value = readMember(entity, navigation);
  if (!isCollection) return isAbsent(value) ? [] : [value];
  if (Array.isArray(value)) return value;
  if (isAbsent(value)) return holderOf(entity, navigation) === undefined ? [] : undefined;
  throw new TrackingError(`${navigation.displayName} is a collection, so it must hold an array.`);
}

function entityOf({ entity }: TrackedEntity): object {
  return entity;
}

function without(entries: ReadonlySet<TrackedEntity>, others: ReadonlySet<TrackedEntity>): TrackedEntity[] {
  if (entries.size === 0) return [];
  return others.size === 0 ? [...entries] : [...entries].filter((entry) => !others.has(entry));
}

function holdsExactly(items: readonly unknown[], entries: ReadonlySet<TrackedEntity>): boolean {
  if (items.length !== entries.size) return false;
  let at = 0;
  for (const entry of entries) if (entry.entity !== items[at++]) return false;
  return true;
}
