import type { Migration } from '@keelson/migrations';
import type { SessionOptions } from '@keelson/postgres';

/** What a context is made with. */
export interface DbContextOptions extends SessionOptions {
  /** The migrations that `database.migrate()` applies. */
  readonly migrations?: readonly Migration[];
}
