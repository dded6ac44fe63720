import { emptyValueOf } from '../drafts/empty-value';
import type { MemberDraft } from '../drafts/member-draft';
import type { ModelDraft } from '../drafts/model-draft';
import { DeleteBehavior } from '../metadata/keys';
import type { Claim } from '../precedence/claim';
import type { Contradiction, DeclaredMember } from './declared-member';

/** Compares `?` and `| null` with whether the member may be empty, and with what it then reads as. */
export function compareEmptiness(
  model: ModelDraft,
  member: MemberDraft,
  declared: DeclaredMember,
): Contradiction | undefined {
  if (member.isCollection && member.role !== 'property') return undefined;
  // `any` and `unknown` have room for everything.
  if (/^(any|unknown)$/.test(declared.text) || !model.uses('requiredFromType')) return undefined;
  const column = member.role === 'navigation' ? shadowKeyOf(member) : member;
  const claim = column?.settings.winner('required');
  if (!column || !claim || isAlwaysFilled(column, declared)) return undefined;
  const decorator = declared.nullable ? '@Optional({ empty: null })' : '@Optional()';

  if (claim.value) {
    // A JSON null is a value of `Json` itself.
    const mayBeEmpty = declared.optional || (declared.nullable && declared.kind !== 'json');
    if (!mayBeEmpty || isExplicit(claim)) return undefined;
    return { problem: describeRequired(member), remedy: `Add ${decorator}, or @Required() if that is meant` };
  }
  if (!declared.optional && !declared.nullable) {
    if (!isExplicit(claim)) return undefined;
    return {
      problem: 'it is optional, so it can be read without a value',
      remedy: 'Add ? or | null to its type, or take away @Optional() or isRequired(false)',
    };
  }
  const empty = emptyValueOf(member);
  if (member.role === 'navigation' || (empty === null ? declared.nullable : declared.optional)) return undefined;
  return {
    problem: `it reads as ${empty} when it has no value`,
    remedy: `Use @Optional({ empty: ${empty === null ? undefined : null} })`,
  };
}

function isExplicit({ origin }: Claim): boolean {
  return origin.source !== 'convention' || origin.order > 0;
}

/** A foreign key that is a member speaks for itself, and `?` on its reference may only mean "not loaded". */
function shadowKeyOf(navigation: MemberDraft): MemberDraft | undefined {
  const { relationship } = navigation;
  if (relationship?.dependent.navigation !== navigation || relationship.isOwnership) return undefined;
  if (relationship.members.some(({ shape }) => shape)) return undefined;
  return relationship.members.find((member) => !isKey(member));
}

function isKey(member: MemberDraft): boolean {
  return member.type.host.root.keys.some(({ members }) => members.includes(member));
}

/** In `id?: number`, the `?` means "not saved yet". */
function isAlwaysFilled(member: MemberDraft, { nullable }: DeclaredMember): boolean {
  const { settings, type, isRequired } = member;
  if (isKey(member) || type.root.discriminator === member || settings.get('rowVersion')) return true;
  const isGenerated =
    (settings.get('valueGenerated') ?? 'never') !== 'never' || settings.winner('valueGenerator') !== undefined;
  return isRequired && isGenerated && !nullable;
}

function describeRequired({ role, relationship, isColumn }: MemberDraft): string {
  if (role !== 'navigation') return isColumn ? 'it is required, as a column that takes no null' : 'it is required';
  const cascades = relationship?.settings.get('onDelete') === DeleteBehavior.Cascade;
  return `its foreign key is not null${cascades ? `, and deleting the ${relationship.principal.type.name} deletes this row too` : ''}`;
}
