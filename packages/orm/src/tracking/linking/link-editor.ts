import type { SkipNavigation } from '@keelson/model';
import type { PrincipalSlot, RelatedSlot } from '../../mapping/slots';
import type { TrackedEntity } from '../state/tracked-entity';
import { appendTo, removeFrom } from './collections';
import { showDependent, showIfFree, showPrincipal } from './references';

/** The entries that have entered or left one collection. */
export interface CollectionEdit {
  readonly owner: TrackedEntity;
  readonly side: RelatedSlot;
  /** How many it had before. */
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
  readonly #edits = new Map<RelatedSlot, Map<TrackedEntity, CollectionEdit>>();

  get edits(): CollectionEdit[] {
    return [...this.#edits.values()].flatMap((edits) => [...edits.values()]);
  }

  /** Makes `principal` the entry's principal in both navigations. */
  link(entry: TrackedEntity, link: PrincipalSlot, principal: TrackedEntity | undefined, options?: LinkOptions): void {
    const previous = entry.principalIn(link);
    if (previous !== principal) {
      if (previous !== undefined) {
        this.unpair(entry);
        this.exclude(previous, sideOf(previous, link), entry);
      }
      entry.putSlot(link.principalAt, principal);
      if (principal !== undefined) {
        this.include(principal, sideOf(principal, link), entry, options?.isHeld);
        if (!entry.isRemoved) this.pair(entry);
      }
    }
    if (entry.isTracked && !options?.keepsReference) showPrincipal(entry, link, principal);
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
    const known = owner.relatedIn(side)?.size ?? 0;
    if (!owner.relate(side, entry)) return;
    if (!side.isCollection) showIfFree(owner, side, entry);
    else if (!isHeld) this.#touch(owner, side, entry, known);
  }

  exclude(owner: TrackedEntity, side: RelatedSlot, entry: TrackedEntity): void {
    if (side.isCollection) this.#touch(owner, side, entry, owner.relatedIn(side)?.size ?? 0);
    else if (owner.shownIn(side) === entry) showDependent(owner, side, undefined);
    owner.unrelate(side, entry);
  }

  /** Brings the collections into line. */
  flush(): void {
    if (this.#edits.size === 0) return;
    for (const { owner, side, known, touched } of this.edits) {
      if (side.navigation?.memberKind === 'skipNavigation') keepStillJoined(owner, side, touched);
      const related = owner.relatedIn(side);
      const [came, went]: [object[], object[]] = [[], []];
      for (const entry of new Set(touched)) (related?.has(entry) ? came : went).push(entry.entity);
      if (went.length > 0) removeFrom(owner, side, went);
      if (came.length > 0) appendTo(owner, side, came, went.length > 0 ? 0 : known);
    }
    this.#edits.clear();
  }

  #touch(owner: TrackedEntity, side: RelatedSlot, entry: TrackedEntity, known: number): void {
    if (side.navigation === undefined) return;
    const edits = this.#edits.get(side) ?? new Map<TrackedEntity, CollectionEdit>();
    const edit = edits.get(owner);
    if (edit !== undefined) edit.touched.push(entry);
    else this.#edits.set(side, edits.set(owner, { owner, side, known, touched: [entry] }));
  }
}

/** The other end of a link. */
export function sideOf(principal: TrackedEntity, link: PrincipalSlot): RelatedSlot {
  return principal.layout.dependentSlot(link.foreignKey) as RelatedSlot;
}

/** Two entities stay in each other's collections while any join entity is left between them. */
function keepStillJoined(owner: TrackedEntity, side: RelatedSlot, touched: readonly TrackedEntity[]): void {
  if (touched.every((entry) => owner.relatedIn(side)?.has(entry))) return;
  const { foreignKey, targetForeignKey } = side.navigation as SkipNavigation;
  const candidates = new Set(touched);
  for (const join of owner.dependentsBy(foreignKey)) {
    const target = join.principalBy(targetForeignKey);
    if (join.isTracked && !join.isRemoved && target?.isTracked && candidates.has(target)) owner.relate(side, target);
  }
}
