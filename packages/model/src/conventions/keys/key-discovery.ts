import type { MemberDraft } from '../../drafts/member-draft';
import { findIgnoringCase } from '../../drafts/member-lookup';
import type { ModelDraft } from '../../drafts/model-draft';
import { listMembers, type TypeDraft } from '../../drafts/type-draft';

/** The members that have `@Key` make the key, in the order of their `@Column({ order })`. */
export function claimAnnotatedKeys(model: ModelDraft): void {
  for (const type of model.types) {
    const members = [...type.members.values()].filter(({ settings }) => settings.get('key'));
    const claim = members[0]?.settings.winner('key');
    if (!claim) continue;
    const order = ({ settings }: MemberDraft): number => settings.get('columnOrder') ?? Number.POSITIVE_INFINITY;
    const isOrdered = new Set(members.map(order).filter(Number.isFinite)).size === members.length;
    if (members.length > 1 && !isOrdered && !type.settings.winner('primaryKey')) {
      model.report(
        `${type.displayName} has @Key on ${listMembers(members)}, in no order. Use @PrimaryKey on the class, or give each a different @Column({ order }).`,
      );
    }
    const value = members.sort((a, b) => order(a) - order(b)).map(({ name }) => name);
    // First in the list, so that @PrimaryKey beats it.
    type.settings.claims.unshift({ setting: 'primaryKey', value, origin: claim.origin });
  }
}

/** `id`, or the class name plus `Id`, is the key. */
export function discoverKeys(model: ModelDraft): void {
  for (const type of model.types) {
    const member = type.base || type.owner ? undefined : keyByName(type);
    if (!member) continue;
    const isByClass = member.name.toLowerCase() !== 'id' && !type.settings.winner('primaryKey');
    if (isByClass) model.usesNameOf(type, () => `the choice of ${member.name} as its key`);
    type.settings.suggest('primaryKey', [member.name], `it is called ${member.name}`);
  }
}

export function keyByName(type: TypeDraft): MemberDraft | undefined {
  return findIgnoringCase(type, 'id') ?? findIgnoringCase(type, `${type.name}Id`);
}
