import type { MemberSettings, PropertyAccessMode } from '../configuration/setting-values';
import { Builder } from './builder';

/** Configures a navigation or an owned value as a member of its class. */
export class NavigationBuilder extends Builder<MemberSettings> {
  /** Says whether a reference to a principal, or an owned value, must be present. */
  isRequired(required = true): this {
    return this.set({ required });
  }

  /** Keeps the member out of JSON in both directions, as `@Hidden()` does. */
  isHidden(hidden = true): this {
    return this.set({ hidden });
  }

  /** Leaves the column of a value that is stored as JSON unread until a query includes it. */
  isDeferred(deferred = true): this {
    return this.set({ deferred });
  }

  /** Names the field that holds the value. */
  hasField(field: string): this {
    return this.set({ field });
  }

  /** Says when the backing field is used instead of the accessors. */
  usePropertyAccessMode(accessMode: PropertyAccessMode): this {
    return this.set({ accessMode });
  }
}
