import type { KeyMetadata } from '@keelson/model';
import type { Identity } from '../../mapping/key-identity';
import type { KeySlot } from '../../mapping/slots';
import type { Journal } from './journal';
import { KeyIndex } from './key-index';
import type { KeySpellings } from './key-spellings';
import type { TrackedEntity } from './tracked-entity';

/** Finds entries by key. A new entry may take the key of one that is about to be deleted, and hides it until then. */
export class IdentityMap {
  readonly #indexes = new Map<KeyMetadata, KeyIndex>();

  constructor(
    private readonly journal: Journal,
    private readonly spellings: KeySpellings,
  ) {}

  hasAny(key: KeyMetadata): boolean {
    return !this.#indexOf(key).isEmpty;
  }

  /** The entry that stands for the row with the key. One that was added and removed again stands for none. */
  find(key: KeyMetadata, identity: Identity): TrackedEntity | undefined {
    const entry = this.findSpelled(key, identity);
    if (entry !== undefined) return entry;
    for (const spelling of this.spellings.othersOf(key, identity)) {
      const other = this.findSpelled(key, spelling);
      if (other !== undefined) return other;
    }
    return undefined;
  }

  /** The same, for this one spelling of the key. */
  findSpelled(key: KeyMetadata, identity: Identity): TrackedEntity | undefined {
    let entry = this.#indexOf(key).get(identity);
    while (entry?.isDiscarded) entry = below(entry, key);
    return entry;
  }

  /** Files the entry under an identity, or under none, and says whether that is a change. */
  file(entry: TrackedEntity, slot: KeySlot, identity: Identity): boolean {
    const previous = entry.filedUnder(slot);
    if (identity === previous) return false;
    if (previous !== undefined) this.#unfile(entry, slot.key, previous);
    entry.putSlot(slot.identityAt, identity);
    entry.putSlot(slot.hiddenAt, identity === undefined ? undefined : this.#put(slot.key, identity, entry));
    return true;
  }

  /** Files an entry that was there before whichever has its identity now. */
  fileBeneath(entry: TrackedEntity, slot: KeySlot, identity: Identity): void {
    const top = identity === undefined ? undefined : this.#indexOf(slot.key).get(identity);
    if (top === undefined) return void this.file(entry, slot, identity);
    putBelow(chainFrom(top, slot.key).at(-1) as TrackedEntity, slot.key, entry);
    entry.putSlot(slot.identityAt, identity);
  }

  hides(entry: TrackedEntity): boolean {
    return entry.slots[entry.layout.primaryKey.hiddenAt] !== undefined;
  }

  /** The other entries that have this one's primary key and were there before it. */
  hiddenBy(entry: TrackedEntity): TrackedEntity[] {
    return chainFrom(entry, entry.layout.primaryKey.key).slice(1);
  }

  /** Gives the way back to the present contents. The entries' own slots are the caller's to restore. */
  checkpoint(): () => void {
    const copies = [...this.#indexes].map(([key, index]) => [key, index.copy()] as const);
    return () => {
      this.#indexes.clear();
      for (const [key, index] of copies) this.#indexes.set(key, index.copy());
    };
  }

  clear(): void {
    this.#indexes.clear();
  }

  #indexOf(key: KeyMetadata): KeyIndex {
    let index = this.#indexes.get(key);
    if (index === undefined) {
      index = new KeyIndex();
      this.#indexes.set(key, index);
    }
    return index;
  }

  /** Gives the entry that had the identity. */
  #put(key: KeyMetadata, identity: Identity, entry: TrackedEntity | undefined): TrackedEntity | undefined {
    const index = this.#indexOf(key);
    const before = index.get(identity);
    if (entry === undefined) index.delete(identity);
    else index.set(identity, entry);
    if (this.journal.run !== 0) this.journal.note(() => this.#put(key, identity, before));
    return before;
  }

  #unfile(entry: TrackedEntity, key: KeyMetadata, identity: Identity): void {
    const top = this.#indexOf(key).get(identity);
    if (top === entry) return void this.#put(key, identity, below(entry, key));
    const above = top && chainFrom(top, key).find((each) => below(each, key) === entry);
    if (above !== undefined) putBelow(above, key, below(entry, key));
  }
}

function below(entry: TrackedEntity, key: KeyMetadata): TrackedEntity | undefined {
  return entry.slots[entry.layout.keySlot(key).hiddenAt] as TrackedEntity | undefined;
}

function putBelow(entry: TrackedEntity, key: KeyMetadata, hidden: TrackedEntity | undefined): void {
  entry.putSlot(entry.layout.keySlot(key).hiddenAt, hidden);
}

function chainFrom(top: TrackedEntity, key: KeyMetadata): TrackedEntity[] {
  const chain: TrackedEntity[] = [];
  for (let entry: TrackedEntity | undefined = top; entry !== undefined; entry = below(entry, key)) chain.push(entry);
  return chain;
}
