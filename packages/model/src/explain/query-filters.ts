import { deletedAtOf, SOFT_DELETE_FILTER } from '../conventions/columns/stamps';
import type { TypeDraft } from '../drafts/type-draft';
import { Settings } from '../precedence/settings';

type FilterSettings = Settings<{ enforce: boolean }>;

/** Who set each query filter of a type, by its name, or by its number where it has none. */
export function filterClaimsOf(type: TypeDraft): Map<string, FilterSettings> {
  const claims = new Map<string, FilterSettings>();
  const settingsOf = (name: string): FilterSettings => {
    if (!claims.has(name)) claims.set(name, new Settings());
    return claims.get(name) as FilterSettings;
  };
  const calls = type.configurations.flatMap(({ filters }) => filters);
  for (const [index, { name, isEnforced, origin }] of calls.entries()) {
    settingsOf(name === undefined ? `${index + 1}` : `'${name}'`).claim('enforce', isEnforced, origin);
  }
  const deletedAt = type.base ? undefined : deletedAtOf(type);
  if (deletedAt) settingsOf(`'${SOFT_DELETE_FILTER}'`).suggest('enforce', false, `${deletedAt.displayName} adds it`);
  return claims;
}
