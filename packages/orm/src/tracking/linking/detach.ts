import type { PrincipalSlot, RelatedSlot } from '../../mapping/entity-layout';
import { readMember } from '../../mapping/member-access';
import type { TrackedEntity } from '../state/tracked-entity';
import type { Tracker } from '../state/tracker';
import { LinkEditor } from './link-editor';
import { replaceItems } from './navigation-values';

interface DetachOptions {
  /** Leaves the entities where they are in the navigations of others, to be found again. */
  readonly keepsNavigations?: boolean;
  /** Is given the way back. */
  readonly undo?: (() => void)[] | undefined;
}

interface Cut {
  readonly dependent: TrackedEntity;
  readonly link: PrincipalSlot;
  readonly principal: TrackedEntity;
}

/**
 * Stops tracking the entries. They are taken out of the navigations of what stays tracked, which would otherwise bring
 * them back at the next detection; their own navigations are left as they are.
 */
export function detach(tracker: Tracker, entries: readonly TrackedEntity[], options: DetachOptions = {}): void {
  const identities = options.undo && entries.map((entry) => entry.layout.keys.map((key) => entry.slots[key.slot]));
  for (const entry of entries) tracker.untrack(entry);
  const cuts = linksToTracked(entries);
  const editor = new LinkEditor();
  for (const { dependent, link } of cuts) {
    const reference = link.foreignKey.toPrincipal;
    const value = reference && readMember(dependent.entity, reference);
    const isUnobserved = reference?.access && (value ?? undefined) !== dependent.principalIn(link)?.entity;
    editor.link(dependent, link, undefined, { keepsReference: options.keepsNavigations || Boolean(isUnobserved) });
    tracker.waiting.add(dependent, link);
  }
  const orders = options.undo && [...editor.edits].flatMap(({ owner, side }) => rememberOrder(owner, side));
  if (!options.keepsNavigations) editor.flush();
  options.undo?.push(() => {
    entries.forEach((entry, at) => {
      tracker.track(entry);
      entry.layout.keys.forEach((key, keyAt) => {
        tracker.identities.fileBeneath(entry, key, identities?.[at]?.[keyAt]);
      });
    });
    for (const { dependent, link, principal } of cuts) {
      const isFree = dependent.isTracked && principal.isTracked && dependent.principalIn(link) === undefined;
      if (isFree) editor.link(dependent, link, principal);
    }
    editor.flush();
    for (const restore of orders ?? []) restore();
  });
}

/** The entries, with the owned values and hidden links that cannot be tracked without them. */
export function withParts(entries: readonly TrackedEntity[]): TrackedEntity[] {
  const all = new Set(entries);
  for (const entry of all) {
    for (const side of entry.layout.dependents) {
      const { isOwnership, dependent } = side.foreignKey;
      for (const part of entry.relatedIn(side) ?? []) {
        if (isOwnership || dependent.class === undefined || (part.isNew && part.layout.joins.length > 0)) all.add(part);
      }
    }
  }
  return [...all];
}

function linksToTracked(entries: readonly TrackedEntity[]): Cut[] {
  const cuts: Cut[] = [];
  for (const entry of entries) {
    for (const link of entry.layout.principals) {
      const principal = entry.principalIn(link);
      if (principal?.isTracked) cuts.push({ dependent: entry, link, principal });
    }
    for (const side of entry.layout.dependents) {
      for (const dependent of entry.relatedIn(side) ?? []) {
        const link = dependent.layout.principalSlot(side.foreignKey);
        if (dependent.isTracked) cuts.push({ dependent, link, principal: entry });
      }
    }
  }
  return cuts;
}

function rememberOrder({ entity }: TrackedEntity, { navigation, isCollection }: RelatedSlot): (() => void)[] {
  if (navigation === undefined || !isCollection) return [];
  const itemsNow = (): unknown[] => [...((readMember(entity, navigation) ?? []) as unknown[])];
  const before = itemsNow();
  return [
    () => {
      const places = new Map(before.map((item, at) => [item, at]));
      const placeOf = (item: unknown): number => places.get(item) ?? before.length;
      replaceItems(
        entity,
        navigation,
        itemsNow().sort((a, b) => placeOf(a) - placeOf(b)),
      );
    },
  ];
}
