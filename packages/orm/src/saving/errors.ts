import { KeelsonError } from '@keelson/model';
import type { EntityEntry } from '../inspection/entity-entry';

/** A row was not as the context had read it, so nothing was saved. */
export class ConcurrencyError extends KeelsonError {
  readonly code = 'KEELSON_CONCURRENCY';
  readonly name = 'ConcurrencyError';
  readonly #entries: readonly EntityEntry[];

  /** @internal */
  constructor(message: string, entries: readonly EntityEntry[]) {
    super(message);
    this.#entries = entries;
  }

  /** The entries at fault. Resolve each with `reload()` or `getDatabaseValues()`, and save again. */
  get entries(): readonly EntityEntry[] {
    return this.#entries;
  }
}
