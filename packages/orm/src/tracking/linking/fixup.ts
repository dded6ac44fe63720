import type { PrincipalSlot, RelatedSlot } from '../../mapping/entity-layout';
import type { RelationshipChange } from '../detection/observer';
import type { TrackedEntity } from '../state/tracked-entity';
import type { Tracker } from '../state/tracker';
import { adoptWaiting } from './connect-stored';
import { clearableColumns, copyKey, isOptional, LinkEditor } from './link-editor';

const nobody: readonly TrackedEntity[] = [];

/** Makes reference, collection and foreign key agree after the user has changed any of them. */
export class Fixup {
  readonly editor = new LinkEditor();
  readonly #rekeyed: TrackedEntity[] = [];
  readonly #oneToOnes: { entry: TrackedEntity; link: PrincipalSlot }[] = [];

  constructor(private readonly tracker: Tracker) {}

  /** Files a new entry under the keys that it has now. Its dependents follow in `finish`. */
  fileKeys(entry: TrackedEntity): void {
    let changed = false;
    for (const key of entry.layout.keys) {
      if (this.tracker.identities.file(entry, key, entry.identityIn(key))) changed = true;
    }
    if (changed && entry.layout.dependents.length > 0) this.#rekeyed.push(entry);
  }

  /** Naming a principal beats taking one away. Among those that name one: reference, then collection, then key. */
  apply({ entry, link, reference, holders, keyChanged }: RelationshipChange): void {
    const identity = keyChanged ? entry.identityIn(link) : undefined;
    const named = identity === undefined ? undefined : this.tracker.identities.of(link.key).get(identity);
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
      entry.slots[link.slot + 1] = identity;
      mend(entry, link);
      this.tracker.waiting.add(entry, link);
      if (entry.isNew) this.fileKeys(entry);
    }
  }

  /** Ends what has been pushed out, hands new keys on to dependents, and writes the navigations. */
  finish(): void {
    for (const { entry, link } of this.#oneToOnes.reverse()) {
      for (const other of entry.principalIn(link)?.dependentsBy(link.foreignKey) ?? []) {
        if (other !== entry && !entry.isRemoved) this.#sever(other, other.layout.principalSlot(link.foreignKey));
      }
    }
    this.editor.flush();
    // The list grows as keys flow down a chain of dependents that share them.
    for (const principal of this.#rekeyed) {
      for (const side of principal.layout.dependents) this.#handOnKey(principal, side);
      for (const key of principal.layout.keys) adoptWaiting(this.tracker, principal, key, false);
    }
  }

  #handOnKey(principal: TrackedEntity, side: RelatedSlot): void {
    const identity = principal.slots[principal.layout.keySlot(side.foreignKey.principalKey).slot];
    for (const dependent of principal.relatedIn(side) ?? nobody) {
      const link = dependent.layout.principalSlot(side.foreignKey);
      const lastSeen = dependent.slots[link.slot + 1];
      if (identity !== undefined && lastSeen === identity) continue;
      // A foreign key that the user has changed is left for the next detection.
      if (dependent.identityIn(link) === lastSeen) copyKey(dependent, link, principal);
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
    if (isOptional(link)) {
      for (const column of clearableColumns(entry, link)) entry.set(column, column.property.emptyValue);
    } else entry.severed = [...(entry.severed ?? []), link];
    entry.slots[link.slot + 1] = entry.identityIn(link);
  }
}

function sideOf(principal: TrackedEntity, link: PrincipalSlot): RelatedSlot {
  return principal.layout.dependentSlot(link.foreignKey) as RelatedSlot;
}

function mend(entry: TrackedEntity, link: PrincipalSlot): void {
  if (entry.severed === undefined) return;
  const left = entry.severed.filter((other) => other !== link);
  entry.severed = left.length > 0 ? left : undefined;
}
