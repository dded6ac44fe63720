import type { KeyMetadata } from '@keelson/model';
import type { Identity } from '../../mapping/key-identity';
import type { KeyColumns } from '../../mapping/slots';
import type { TrackedEntity } from './tracked-entity';

/** A key or foreign key of an entry that Postgres may know by another spelling. */
export interface Doubt {
  readonly entry: TrackedEntity;
  readonly columns: KeyColumns;
}

const none: readonly Identity[] = [];

/** What Postgres has said about keys whose equality JavaScript cannot tell, as under a case-insensitive collation. */
export class KeySpellings {
  /** What it has yet to be asked. */
  readonly doubts = new Map<KeyMetadata, Set<Doubt>>();
  readonly #groups = new Map<KeyMetadata, Map<Identity, Identity[]>>();

  doubt(entry: TrackedEntity, columns: KeyColumns): void {
    const { key, mayBeRespelled } = columns;
    if (mayBeRespelled === undefined) return;
    const identity = entry.identityIn(columns);
    if (identity === undefined || !mayBeRespelled(identity) || this.#groups.get(key)?.has(identity)) return;
    this.doubts.set(key, (this.doubts.get(key) ?? new Set()).add({ entry, columns }));
  }

  /** Notes that a spelling finds the row whose key is spelled `stored`. */
  learn(key: KeyMetadata, spelling: Identity, stored: Identity): void {
    const groups = this.#groups.get(key) ?? new Map<Identity, Identity[]>();
    const group = groups.get(stored) ?? [stored];
    if (!group.includes(spelling)) group.push(spelling);
    this.#groups.set(key, groups.set(stored, group).set(spelling, group));
  }

  othersOf(key: KeyMetadata, identity: Identity): readonly Identity[] {
    if (this.#groups.size === 0) return none;
    return (
      this.#groups
        .get(key)
        ?.get(identity)
        ?.filter((spelling) => spelling !== identity) ?? none
    );
  }
}
