import type { MemberDraft } from '../../drafts/member-draft';
import type { ModelDraft } from '../../drafts/model-draft';

const FACETS = ['maxLength', 'precision', 'scale', 'columnType', 'collation', 'conversion', 'postgresEnum'] as const;

/** A foreign key column is stored as the key that it points to is, unless it was told otherwise. */
export function inheritKeyFacets(model: ModelDraft): void {
  const done = new Set<MemberDraft>();
  const inherit = (member: MemberDraft): void => {
    const { principal, settings } = member;
    if (!principal || done.has(member)) return;
    done.add(member);
    inherit(principal);
    for (const setting of FACETS) {
      const value = principal.settings.get(setting);
      if (value === undefined) continue;
      // It beats the other conventions, which know the member's type but not its purpose.
      const origin = {
        source: 'convention',
        order: Number.MAX_SAFE_INTEGER,
        reason: `it refers to ${principal.displayName}`,
      } as const;
      settings.claim(setting, setting === 'columnType' ? withoutSerial(value as string) : value, origin);
    }
  };
  for (const { members } of model.relationships) members.forEach(inherit);
}

/** A serial type would give the foreign key a sequence of its own. */
function withoutSerial(type: string): string {
  return type.replace(/^(small|big)?serial$/i, (_, size?: string) => (size ? `${size}int` : 'integer'));
}
