import type { KeySettings } from '../configuration/setting-values';
import { Builder } from './builder';

/** Configures a primary or alternate key. */
export class KeyBuilder extends Builder<KeySettings> {
  /** Names the constraint. */
  hasName(name: string): this {
    return this.set({ name });
  }

  /** Migrations make no constraint for the key, since something else keeps it unique, such as an index. */
  excludeFromMigrations(excludedFromMigrations = true): this {
    return this.set({ excludedFromMigrations });
  }
}
