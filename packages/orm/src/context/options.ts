import type { Migration } from '@keelson/migrations';
import type { SessionOptions } from '@keelson/postgres';

/** What a context is made with. */
export interface DbContextOptions extends SessionOptions {
  /** The migrations that `database.migrate()` applies. */
  readonly migrations?: readonly Migration[];
  /** Makes it an error to read a navigation that was not loaded, where it would otherwise be empty. */
  readonly strictLoading?: boolean | undefined;
}
