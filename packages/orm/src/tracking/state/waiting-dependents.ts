import type { ForeignKeyMetadata } from '@keelson/model';
import type { Identity } from '../../mapping/key-identity';
import type { PrincipalSlot } from '../../mapping/slots';
import type { TrackedEntity } from './tracked-entity';

import type { Tracker } from './tracker';

type Waiting = Map<Identity, TrackedEntity[]>;

const nobody: readonly TrackedEntity[] = [];

/**
 * Dependents whose principal is not tracked, by the key that they point at. A relationship is indexed only once a
 * principal of it turns up, so a plain list of dependents pays nothing.
 */
export class WaitingDependents {
  readonly #indexes = new Map<ForeignKeyMetadata, Waiting>();

  constructor(private readonly tracker: Tracker) {}

  add(entry: TrackedEntity, link: PrincipalSlot): void {
    this.tracker.spellings.doubt(entry, link);
    this.#file(entry, link);
  }

  #file(entry: TrackedEntity, link: PrincipalSlot): void {
    const index = this.#indexes.get(link.foreignKey);
    const identity = entry.seenKeyIn(link);
    if (index === undefined || identity === undefined) return;
    const waiting = index.get(identity);
    if (waiting === undefined) index.set(identity, [entry]);
    else waiting.push(entry);
  }

  /** Hands over those that point at the identity. */
  take(foreignKey: ForeignKeyMetadata, identity: Identity): readonly TrackedEntity[] {
    const index = this.#indexes.get(foreignKey) ?? this.#build(foreignKey);
    const waiting = index.get(identity);
    if (waiting === undefined) return nobody;
    index.delete(identity);
    this.#dropOnUndo(foreignKey);
    // Entries are not taken out when they move on, so each is checked here.
    return [...new Set(waiting)].filter((entry) => {
      const link = entry.layout.principalSlot(foreignKey);
      return isWaiting(entry, link) && entry.seenKeyIn(link) === identity;
    });
  }

  clear(): void {
    this.#indexes.clear();
  }

  /** An index is built again when it is next needed. */
  #dropOnUndo(foreignKey: ForeignKeyMetadata): void {
    this.tracker.journal.note(() => this.#indexes.delete(foreignKey));
  }

  #build(foreignKey: ForeignKeyMetadata): Waiting {
    const index: Waiting = new Map();
    this.#indexes.set(foreignKey, index);
    this.#dropOnUndo(foreignKey);
    for (const entry of this.tracker.entries) {
      for (const link of entry.layout.principals) {
        if (link.foreignKey === foreignKey && isWaiting(entry, link)) this.#file(entry, link);
      }
    }
    return index;
  }
}

function isWaiting(entry: TrackedEntity, link: PrincipalSlot): boolean {
  return entry.isTracked && entry.principalIn(link) === undefined && !entry.severed?.includes(link);
}
