import { checksumOf } from '../operations/checksum';
import type { Operation } from '../operations/operation';
import type { Direction, Migration } from './migration';
import { recordSteps } from './record-steps';

/** A migration whose `up` has been called. `down` is called only if it is needed. */
export class RecordedMigration {
  readonly id: string;
  readonly isBaseline: boolean;
  readonly discards: readonly string[];
  /** Of `up` alone, so that `down` can still be mended once the migration is applied. */
  readonly checksum: string;
  readonly #migration: Migration;
  readonly #steps: Partial<Record<Direction, readonly Operation[]>> = {};

  constructor(migration: Migration) {
    this.#migration = migration;
    this.id = migration.id;
    this.isBaseline = migration.baseline === true;
    this.discards = migration.discards ?? [];
    this.checksum = checksumOf(this.steps('up'));
  }

  steps(direction: Direction): readonly Operation[] {
    this.#steps[direction] ??= recordSteps(this.#migration, direction);
    return this.#steps[direction];
  }
}
