import type { MemberSettings, PropertyAccessMode } from '../configuration/setting-values';
import { Builder } from './builder';

/** Configures a navigation or an owned value as a member of its class. */
export class NavigationBuilder extends Builder<MemberSettings> {
  /** Says whether a reference to a principal, or an owned value, must be present. */
  isRequired(required = true): this {
    return this.set({ required });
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
