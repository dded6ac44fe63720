import type { TrackedEntity } from '../../tracking/state/tracked-entity';
import type { Change } from './change';

/** The changes of one save, in the order in which their entities were tracked. */
export class ChangeList {
  readonly all: Change[] = [];
  /** Most rows of a large save are leaves that nothing asks for, and hashing them would be much of its time. */
  readonly #referable = new Map<TrackedEntity, Change>();

  add(change: Change): void {
    const { entry, kind } = change;
    this.all.push(change);
    if (kind === 'delete' || entry.layout.dependents.length > 0) this.#referable.set(entry, change);
  }

  /** The change of an entry that another depends on, or of one that is deleted. */
  of(entry: TrackedEntity): Change | undefined {
    return this.#referable.get(entry);
  }
}
