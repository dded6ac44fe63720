import { holderOf } from '../../mapping/member-access';
import type { PrincipalSlot, RelatedSlot } from '../../mapping/slots';
import { clearColumn } from '../state/snapshots';
import type { TrackedEntity } from '../state/tracked-entity';
import { adoptWaiting } from './connect-stored';
import { clearableColumns, copyKey, isOptional } from './foreign-keys';
import { LinkEditor, sideOf } from './link-editor';
import { showDependent } from './references';

/** What has happened to the three handles of one dependent's relationship since the last look. */
export interface RelationshipChange {
  readonly entry: TrackedEntity;
  readonly link: PrincipalSlot;
  /** The reference's new target, `null` if it was emptied, and `undefined` if it was left alone. */
  reference?: TrackedEntity | null | undefined;
  /** The principals whose navigation has gained the entity. */
  holders?: TrackedEntity[] | undefined;
  keyChanged?: boolean;
}

const nobody: readonly TrackedEntity[] = [];

/** Makes reference, collection and foreign key agree after any of them has changed. */
export class Fixup {
  readonly editor = new LinkEditor();
  readonly #rekeyed: TrackedEntity[] = [];
  readonly #oneToOnes: { entry: TrackedEntity; link: PrincipalSlot }[] = [];

  /** Files a new entry under the keys that it has now. Its dependents follow in `finish`. */
  fileKeys(entry: TrackedEntity): void {
    let changed = false;
    for (const key of entry.layout.keys) {
      if (entry.tracker.identities.file(entry, key, entry.identityIn(key))) changed = true;
    }
    if (changed && entry.layout.dependents.length > 0) this.#rekeyed.push(entry);
  }

  /** Naming a principal beats taking one away. Among those that name one: reference, then collection, then key. */
  apply({ entry, link, reference, holders, keyChanged }: RelationshipChange): void {
    const identity = keyChanged ? entry.identityIn(link) : undefined;
    const named = identity === undefined ? undefined : entry.tracker.identities.find(link.key, identity);
    const byKey = named?.layout.dependentSlot(link.foreignKey) && named;
    const byCollection = byKey !== undefined && holders?.includes(byKey) ? byKey : holders?.at(-1);
    const principal = reference ?? byCollection ?? byKey;
    for (const holder of holders ?? nobody) {
      if (holder !== principal) this.editor.exclude(holder, sideOf(holder, link), entry);
    }
    if (principal !== undefined) this.#join(entry, link, principal, holders?.includes(principal) ?? false);
    else if (!keyChanged || (identity === undefined && reference === null)) this.#sever(entry, link);
    else {
      this.editor.link(entry, link, undefined);
      entry.seeKey(link);
      mend(entry, link);
      entry.tracker.waiting.add(entry, link);
      if (entry.isNew) this.fileKeys(entry);
    }
  }

  /** Writes the collections, and hands new keys on to dependents. */
  finish(): void {
    this.editor.flush();
    // The list grows as keys flow down a chain of dependents that share them.
    for (const principal of this.#rekeyed) {
      for (const side of principal.layout.dependents) this.#handOnKey(principal, side);
      for (const key of principal.layout.keys) adoptWaiting(principal, key, false);
    }
    this.#rekeyed.length = 0;
  }

  /** Where an edit gave a one-to-one another dependent, takes the one that it showed from it. The last edit wins. */
  displaceRivals(isEdit: (entry: TrackedEntity) => boolean): void {
    const settled = new Set<unknown>();
    for (const { entry, link } of this.#oneToOnes.reverse()) {
      const principal = entry.principalIn(link);
      if (principal === undefined || entry.isRemoved || !isEdit(entry)) continue;
      const side = sideOf(principal, link);
      const shown = principal.shownIn(side);
      const rival = settled.has(principal.relatedIn(side)) ? entry : shown;
      if (rival === entry && shown !== entry) {
        if (link.isExclusive) this.#sever(entry, link);
        continue;
      }
      settled.add(principal.relatedIn(side));
      if (rival && rival !== entry && link.isExclusive) this.#sever(rival, rival.layout.principalSlot(link.foreignKey));
      if (link.isExclusive || entry.isNew) showDependent(principal, side, entry);
    }
    this.editor.flush();
  }

  #handOnKey(principal: TrackedEntity, side: RelatedSlot): void {
    const identity = principal.filedUnder(principal.layout.keySlot(side.foreignKey.principalKey));
    for (const dependent of principal.relatedIn(side) ?? nobody) {
      const link = dependent.layout.principalSlot(side.foreignKey);
      const seen = dependent.seenKeyIn(link);
      if (identity !== undefined && seen === identity) continue;
      // A foreign key that the user has changed is left for the next detection.
      if (dependent.identityIn(link) === seen) copyKey(dependent, link, principal);
      if (dependent.isNew) this.fileKeys(dependent);
    }
  }

  #join(entry: TrackedEntity, link: PrincipalSlot, principal: TrackedEntity, isHeld: boolean): void {
    this.editor.link(entry, link, principal, { isHeld });
    copyKey(entry, link, principal);
    mend(entry, link);
    if (entry.isNew) this.fileKeys(entry);
    if (link.foreignKey.isUnique) this.#oneToOnes.push({ entry, link });
  }

  #sever(entry: TrackedEntity, link: PrincipalSlot): void {
    this.editor.link(entry, link, undefined);
    // Within an owned value that is absent, nothing is required.
    const isVoid = link.columns.some(({ property }) => holderOf(entry.entity, property) === undefined);
    if (isVoid) mend(entry, link);
    else if (isOptional(link)) for (const column of clearableColumns(entry, link)) clearColumn(entry, column);
    else if (!entry.severed?.includes(link)) entry.mark('severed', [...(entry.severed ?? []), link]);
    entry.seeKey(link);
  }
}

function mend(entry: TrackedEntity, link: PrincipalSlot): void {
  if (entry.severed === undefined) return;
  const left = entry.severed.filter((other) => other !== link);
  entry.mark('severed', left.length > 0 ? left : undefined);
}
