import type { SkipNavigation } from '@keelson/model';
import type { Column } from '../../mapping/column';
import type { PrincipalSlot, RelatedSlot } from '../../mapping/entity-layout';
import { isAbsent, readMember } from '../../mapping/member-access';
import type { TrackedEntity } from '../state/tracked-entity';
import { appendTo, removeFrom, setReference } from './navigation-values';

/** The entries that have entered or left one navigation. */
export interface NavigationEdit {
  readonly owner: TrackedEntity;
  readonly side: RelatedSlot;
  readonly known: number;
  readonly touched: TrackedEntity[];
}

interface LinkOptions {
  /** The principal's navigation is known to hold the entity already. */
  readonly isHeld?: boolean;
  readonly keepsReference?: boolean;
}

/** Changes relationships, and then each collection once, however many entities entered or left it. */
export class LinkEditor {
  readonly #edits = new Map<Set<TrackedEntity>, NavigationEdit>();

  get edits(): Iterable<NavigationEdit> {
    return this.#edits.values();
  }

  /** Makes `principal` the entry's principal in both navigations. */
  link(entry: TrackedEntity, link: PrincipalSlot, principal: TrackedEntity | undefined, options?: LinkOptions): void {
    const { foreignKey } = link;
    const previous = entry.principalIn(link);
    if (previous !== principal) {
      if (previous !== undefined) {
        this.unpair(entry);
        this.exclude(previous, previous.layout.dependentSlot(foreignKey) as RelatedSlot, entry);
      }
      entry.slots[link.slot] = principal;
      if (principal !== undefined) {
        this.include(principal, principal.layout.dependentSlot(foreignKey) as RelatedSlot, entry, options?.isHeld);
        if (!entry.isRemoved) this.pair(entry);
      }
    }
    if (foreignKey.toPrincipal && entry.isTracked && !options?.keepsReference) {
      setReference(entry.entity, foreignKey.toPrincipal, principal?.entity);
    }
  }

  /** Shows the two ends of a join entity in each other's collections. */
  pair(join: TrackedEntity): void {
    for (const skip of join.layout.joins) {
      const [owner, target] = [join.principalBy(skip.foreignKey), join.principalBy(skip.targetForeignKey)];
      if (owner && target) this.include(owner, owner.layout.skipSlot(skip), target);
    }
  }

  unpair(join: TrackedEntity): void {
    for (const skip of join.layout.joins) {
      const [owner, target] = [join.principalBy(skip.foreignKey), join.principalBy(skip.targetForeignKey)];
      if (owner?.isTracked && target) this.exclude(owner, owner.layout.skipSlot(skip), target);
    }
  }

  include(owner: TrackedEntity, side: RelatedSlot, entry: TrackedEntity, isHeld = false): void {
    const related = owner.ensureRelatedIn(side);
    if (related.has(entry)) return;
    if (!isHeld) this.#touch(owner, side, entry);
    related.add(entry);
  }

  exclude(owner: TrackedEntity, side: RelatedSlot, entry: TrackedEntity): void {
    this.#touch(owner, side, entry);
    owner.relatedIn(side)?.delete(entry);
  }

  /** Brings the navigations into line. */
  flush(): void {
    for (const [related, { owner, side, known, touched }] of this.#edits) {
      const { navigation } = side;
      if (navigation === undefined) continue;
      if (navigation.memberKind === 'skipNavigation') keepStillJoined(owner, navigation, related, touched);
      const [came, went]: [object[], object[]] = [[], []];
      for (const entry of touched.length > 1 ? new Set(touched) : touched) {
        (related.has(entry) ? came : went).push(entry.entity);
      }
      if (side.isCollection) {
        if (went.length > 0) removeFrom(owner.entity, navigation, went);
        if (came.length > 0) appendTo(owner.entity, navigation, came, went.length > 0 ? 0 : known);
      } else if (came.length > 0 || went.includes(readMember(owner.entity, navigation) as object)) {
        setReference(owner.entity, navigation, came.at(-1) ?? [...related].at(-1)?.entity);
      }
    }
    this.#edits.clear();
  }

  #touch(owner: TrackedEntity, side: RelatedSlot, entry: TrackedEntity): void {
    if (side.navigation === undefined) return;
    const related = owner.ensureRelatedIn(side);
    const edit = this.#edits.get(related);
    if (edit !== undefined) edit.touched.push(entry);
    else this.#edits.set(related, { owner, side, known: related.size, touched: [entry] });
  }
}

/** Two entities stay in each other's collections while any join entity is left between them. */
function keepStillJoined(
  owner: TrackedEntity,
  skip: SkipNavigation,
  related: Set<TrackedEntity>,
  touched: readonly TrackedEntity[],
): void {
  if (touched.every((entry) => related.has(entry))) return;
  const candidates = new Set(touched);
  for (const join of owner.dependentsBy(skip.foreignKey)) {
    const target = join.principalBy(skip.targetForeignKey);
    if (join.isTracked && !join.isRemoved && target?.isTracked && candidates.has(target)) related.add(target);
  }
}

/** Gives the foreign key the principal's key. Parts that the database has yet to generate are emptied. */
export function copyKey(entry: TrackedEntity, link: PrincipalSlot, principal: TrackedEntity): void {
  const { columns } = principal.layout.keySlot(link.key);
  for (let at = 0; at < columns.length; at++) {
    const column = link.columns[at] as Column;
    const value = principal.get(columns[at] as Column);
    const current = entry.get(column);
    if (!isAbsent(value)) {
      if (value !== current) entry.set(column, column.valueFrom(column.snapshotOf(value)));
    } else if (!isAbsent(current) && !isShared(entry, link, column)) entry.set(column, column.property.emptyValue);
  }
  entry.slots[link.slot + 1] = entry.identityIn(link);
}

/** The columns to set to null when an optional relationship ends. A part that another one needs, such as a tenant, stays. */
export function clearableColumns(entry: TrackedEntity, link: PrincipalSlot): Column[] {
  const optional = link.columns.filter((column) => !column.property.isRequired);
  const own = optional.filter((column) => !isShared(entry, link, column));
  return own.length > 0 ? own : optional;
}

/** Whether ending the relationship can be stored, as a null foreign key. */
export function isOptional(link: PrincipalSlot): boolean {
  return !link.foreignKey.isRequired && link.columns.some((column) => !column.property.isRequired);
}

function isShared(entry: TrackedEntity, link: PrincipalSlot, column: Column): boolean {
  return entry.layout.principals.some((other) => other !== link && other.columns.includes(column));
}
