import type { KeyMetadata } from '@keelson/model';
import type { KeySlot } from '../../mapping/entity-layout';
import type { Identity } from '../../mapping/key-identity';
import { KeyIndex } from './key-index';
import type { TrackedEntity } from './tracked-entity';

/** Finds entries by key. A new entry may take the key of one that is about to be deleted, and hides it until then. */
export class IdentityMap {
  readonly #maps = new Map<KeyMetadata, KeyIndex>();

  of(key: KeyMetadata): KeyIndex {
    let map = this.#maps.get(key);
    if (map === undefined) {
      map = new KeyIndex();
      this.#maps.set(key, map);
    }
    return map;
  }

  /** Files the entry under an identity, or under none, and says whether that is a change. */
  file(entry: TrackedEntity, key: KeySlot, identity: Identity): boolean {
    const previous = entry.slots[key.slot];
    if (identity === previous) return false;
    const map = this.of(key.key);
    if (previous !== undefined) this.#unfile(map, entry, key, previous);
    entry.slots[key.slot] = identity;
    entry.slots[key.slot + 1] = identity === undefined ? undefined : map.get(identity);
    if (identity !== undefined) map.set(identity, entry);
    return true;
  }

  /** Files an entry that was there before whichever has its identity now. */
  fileBeneath(entry: TrackedEntity, key: KeySlot, identity: Identity): void {
    let above = identity === undefined ? undefined : this.of(key.key).get(identity);
    if (above === undefined) return void this.file(entry, key, identity);
    for (let next = below(above, key); next !== undefined; next = below(next, key)) above = next;
    above.slots[above.layout.keySlot(key.key).slot + 1] = entry;
    entry.slots[key.slot] = identity;
  }

  hides(entry: TrackedEntity): boolean {
    return below(entry, entry.layout.primaryKey) !== undefined;
  }

  /** The other entries that have this one's primary key and were there before it. */
  hiddenBy(entry: TrackedEntity): TrackedEntity[] {
    const hidden: TrackedEntity[] = [];
    for (let next = below(entry, entry.layout.primaryKey); next; next = below(next, next.layout.primaryKey)) {
      hidden.push(next);
    }
    return hidden;
  }

  /** Gives the way back to the present contents. The entries' own slots are the caller's to restore. */
  checkpoint(): () => void {
    const copies = [...this.#maps].map(([key, map]) => [key, map.copy()] as const);
    return () => {
      this.#maps.clear();
      for (const [key, map] of copies) this.#maps.set(key, map.copy());
    };
  }

  clear(): void {
    this.#maps.clear();
  }

  #unfile(map: KeyIndex, entry: TrackedEntity, key: KeySlot, identity: Identity): void {
    const hidden = below(entry, key);
    let above = map.get(identity);
    if (above === entry) {
      if (hidden === undefined) map.delete(identity);
      else map.set(identity, hidden);
      return;
    }
    while (above !== undefined && below(above, key) !== entry) above = below(above, key);
    if (above !== undefined) above.slots[above.layout.keySlot(key.key).slot + 1] = hidden;
  }
}

function below(entry: TrackedEntity, { key }: KeySlot): TrackedEntity | undefined {
  return entry.slots[entry.layout.keySlot(key).slot + 1] as TrackedEntity | undefined;
}
