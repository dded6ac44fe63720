import type { MemberDraft } from '../../drafts/member-draft';
import { requireProperties } from '../../drafts/member-lookup';
import type { ModelDraft } from '../../drafts/model-draft';
import { type KeyDraft, sameMembers, type TypeDraft } from '../../drafts/type-draft';
import { at } from '../../precedence/claim';
import { Settings } from '../../precedence/settings';

/** Adds the alternate keys that were asked for. Claims about the same members are about one key. */
export function collectAlternateKeys(model: ModelDraft): void {
  for (const type of model.types) {
    for (const { members: names, settings, origin } of type.configurations.flatMap(
      ({ alternateKeys }) => alternateKeys,
    )) {
      const members = requireProperties(model, type, names, 'An alternate key', origin);
      if (type.base) {
        model.report(
          `${type.name} has an alternate key${at(origin)}, but only ${type.root.name}, the root of its hierarchy, can have keys. Move it there, or use a unique index.`,
        );
      } else if (members) keyOn(type.host, members).settings.absorb(settings);
    }
  }
}

/** The key on exactly these members, which is added as an alternate one if there is none. */
export function keyOn(type: TypeDraft, members: readonly MemberDraft[]): KeyDraft {
  const { root } = type;
  const existing = root.keys.find((key) => sameMembers(key.members, members));
  if (existing) return existing;
  const key: KeyDraft = { type: root, members, settings: new Settings(), placements: [] };
  root.alternateKeys.push(key);
  return key;
}
