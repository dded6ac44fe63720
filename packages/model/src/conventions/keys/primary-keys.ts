import type { KeySettings } from '../../configuration/setting-values';
import type { MemberDraft } from '../../drafts/member-draft';
import { addShadow, findProperty, requireProperties } from '../../drafts/member-lookup';
import type { ModelDraft } from '../../drafts/model-draft';
import type { TypeDraft } from '../../drafts/type-draft';
import { Settings } from '../../precedence/settings';
import { compareMemberLists } from '../names/member-order';
import { keyByName } from './key-discovery';

/** Gives a type its key, if all of the members exist by now: some may be shadows of foreign keys still to come. */
export function settlePrimaryKey(model: ModelDraft, type: TypeDraft, isLastChance: boolean): void {
  if (!type.settings.winner('primaryKey')) suggestDependentKey(type);
  const claim = type.settings.winner('primaryKey');
  if (!claim?.value) return;
  const { value: names, origin } = claim;
  if (!isLastChance && !names.every((name) => findProperty(type, name, origin))) return;
  const members = requireProperties(model, type, names, 'The key', origin);
  if (!members) return;
  const settings = new Settings<KeySettings>();
  for (const { primaryKey } of type.configurations) settings.absorb(primaryKey);
  type.primaryKey = { type, members, settings, placements: [] };
}

/** Owned values and join entities take their keys from their foreign keys. */
function suggestDependentKey(type: TypeDraft): void {
  const suggest = (members: readonly MemberDraft[], reason: string): void =>
    type.settings.suggest(
      'primaryKey',
      members.map(({ name }) => name),
      reason,
    );

  const { ownership, joins } = type;
  if (ownership?.principalKey && ownership.isUnique) suggest(ownership.members, "it is the owner's key");
  else if (ownership?.principalKey) {
    let own = keyByName(type);
    if (!own || ownership.members.includes(own)) {
      own = addShadow(type, 'id', 'it tells the values of one owner apart');
      own.declared = { kind: 'integer' };
    }
    suggest([...ownership.members, own], "the owner's key, and one that tells its values apart");
  } else if (joins?.every(({ principalKey }) => principalKey)) {
    const lists = joins.map(({ members }) => members).sort(compareMemberLists);
    suggest([...new Set(lists.flat())], 'the foreign keys of the join entity');
  }
}
