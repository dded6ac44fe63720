import { readMember } from '../../mapping/member-access';
import type { PrincipalSlot } from '../../mapping/slots';
import type { Undo } from '../state/journal';
import type { TrackedEntity } from '../state/tracked-entity';
import { replaceItems } from './collections';
import { type CollectionEdit, LinkEditor } from './link-editor';

interface Cut {
  readonly dependent: TrackedEntity;
  readonly link: PrincipalSlot;
  readonly principal: TrackedEntity;
}

/**
 * Stops tracking the entries. They are taken out of the navigations of what stays tracked, which would otherwise bring
 * them back at the next detection; their own navigations are left as they are. `rollback` is given a way back that
 * holds whatever happens in between.
 */
export function detach(entries: readonly TrackedEntity[], rollback?: Undo[]): void {
  const identities = rollback && entries.map((entry) => entry.layout.keys.map((key) => entry.filedUnder(key)));
  for (const entry of entries) entry.tracker.untrack(entry);
  const cuts = linksToTracked(entries);
  const editor = new LinkEditor();
  for (const { dependent, link } of cuts) {
    const reference = link.foreignKey.toPrincipal;
    const value = reference && readMember(dependent.entity, reference);
    const isEdited = reference?.access && (value ?? undefined) !== dependent.principalIn(link)?.entity;
    editor.link(dependent, link, undefined, { keepsReference: Boolean(isEdited) });
    if (dependent.isTracked) dependent.tracker.waiting.add(dependent, link);
  }
  const orders = rollback && editor.edits.map(rememberOrder);
  editor.flush();
  rollback?.push(() => {
    entries.forEach((entry, at) => {
      entry.tracker.track(entry);
      entry.layout.keys.forEach((key, keyAt) => {
        entry.tracker.identities.fileBeneath(entry, key, identities?.[at]?.[keyAt]);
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

/** The entries, with the parts and the join entities that cannot be tracked without them. */
export function withAppendages(entries: readonly TrackedEntity[]): TrackedEntity[] {
  const all = new Set(entries);
  for (const entry of all) {
    for (const part of entry.lostParts ?? []) if (part.isTracked) all.add(part);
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

function rememberOrder({ owner, side }: CollectionEdit): Undo {
  const itemsNow = (): unknown[] => [
    ...((side.navigation && (readMember(owner.entity, side.navigation) as unknown[])) ?? []),
  ];
  const before = itemsNow();
  return () => {
    const places = new Map(before.map((item, at) => [item, at]));
    const placeOf = (item: unknown): number => places.get(item) ?? before.length;
    const items = itemsNow();
    if (items.length > 1)
      replaceItems(
        owner,
        side,
        items.sort((a, b) => placeOf(a) - placeOf(b)),
      );
  };
}
