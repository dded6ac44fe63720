import { deletedAtOf, SOFT_DELETE_FILTER } from '../conventions/columns/stamps';
import { describeType } from '../conventions/columns/value-kind';
import type { MemberDraft } from '../drafts/member-draft';
import type { ModelDraft } from '../drafts/model-draft';
import type { TypeDraft } from '../drafts/type-draft';
import { DeleteBehavior } from '../metadata/keys';
import { at } from '../precedence/claim';

const PROBLEMS = { stamp: stampProblem, deferred: deferredProblem, hidden: hiddenProblem } as const;

/** Timestamps, and hidden and deferred members, must be where they can be kept. */
export function checkServiceSettings(model: ModelDraft): void {
  for (const member of model.members()) {
    for (const setting of ['stamp', 'deferred', 'hidden'] as const) {
      const claim = member.settings.winner(setting);
      const problem = claim?.value && PROBLEMS[setting](member);
      if (!problem) continue;
      const what = setting === 'stamp' ? `the ${claim.value} time` : setting;
      model.report(`${member.displayName} is ${what}${at(claim.origin)}, but ${problem}`);
    }
  }
  warnOfKeptDependents(model);
}

function stampProblem(member: MemberDraft): string | undefined {
  const { type, storage, settings } = member;
  const stamp = settings.get('stamp');
  if (type.storage !== 'table') return `it is inside an owned value. Move it to ${type.host.name}.`;
  if (storage?.valueType.kind !== 'timestamp' || storage.valueType.isArray || storage.converter) {
    return `it is ${describeType(member)}. Make it a Date, without a conversion.`;
  }
  if (storage.storeType === 'date') return 'its column holds no time of day. Leave the column a timestamp.';
  if (settings.get('valueGenerated') === 'onAddOrUpdate') return 'the database sets it too. Keep one of the two.';
  if (stamp !== 'createdAt' && isInKey(member)) return 'it is part of a key, which cannot change. Use another member.';
  const first = type.allMembers().find((other) => other.settings.get('stamp') === stamp);
  if (first !== member) return `so is ${first?.displayName}. Keep one.`;
  return stamp === 'deletedAt' ? deletedAtProblem(member) : undefined;
}

function deletedAtProblem({ type, shape, isRequired, storage }: MemberDraft): string | undefined {
  if (type.owner) return `an owned value goes with its owner. Move it to ${type.owner.type.host.name}.`;
  if (type.base) return `its query filter must cover the whole hierarchy. Move it to ${type.root.name}.`;
  if (!shape) return 'it is a shadow. Declare it on the class, and mark it hidden to keep it out of JSON.';
  if (isRequired) return 'it is required, and a row that is not deleted has none. Make it optional.';
  if ((storage?.precision ?? 6) < 3) {
    return 'it is too coarse to tell which rows were deleted together. Give it a precision of 3 or more.';
  }
  const isTaken = type.configurations.some(({ filters }) => filters.some(({ name }) => name === SOFT_DELETE_FILTER));
  return isTaken ? `it adds the query filter '${SOFT_DELETE_FILTER}', which is taken. Rename yours.` : undefined;
}

function deferredProblem(member: MemberDraft): string | undefined {
  const { type, settings } = member;
  if (type.storage !== 'table' || type.owner || !member.isColumn || !member.shape) {
    return "only a member of an entity's class that has a column of its own can be. Remove that setting.";
  }
  const isNeeded = isInKey(member) || member.principal || member === type.root.discriminator;
  return isNeeded || settings.get('concurrencyToken') || settings.get('stamp')
    ? 'every save needs its value. Remove that setting.'
    : undefined;
}

/** A body replaces a collection whose items it cannot tell apart, and could not bring back what is hidden in them. */
function hiddenProblem(member: MemberDraft): string | undefined {
  for (let { type } = member; type.owner; type = type.owner.type) {
    if (!type.owner.isCollection || hasVisibleKey(type)) continue;
    return `the items of ${type.owner.displayName} have no key, so merge() would lose it. Hide the whole collection, or give the items a key and a table.`;
  }
  return undefined;
}

function hasVisibleKey({ primaryKey }: TypeDraft): boolean {
  return !!primaryKey?.members.some(({ shape, principal, settings }) => shape && !principal && !settings.get('hidden'));
}

function isInKey(member: MemberDraft): boolean {
  return member.type.root.keys.some(({ members }) => members.includes(member));
}

function warnOfKeptDependents(model: ModelDraft): void {
  for (const { principal, dependent, settings } of model.relationships) {
    const behavior = settings.get('onDelete');
    if (behavior !== DeleteBehavior.Cascade && behavior !== DeleteBehavior.ClientCascade) continue;
    const { host } = dependent.type;
    if (!deletedAtOf(principal.type.host) || deletedAtOf(host) || host.owner || host.joins) continue;
    model.warn(
      'soft-delete-keeps-dependents',
      `Deleting a ${principal.type.name} is soft, so its rows of ${host.name}, which has no @DeletedAt, stay and can still be queried. Give ${host.name} a @DeletedAt too.`,
    );
  }
}
