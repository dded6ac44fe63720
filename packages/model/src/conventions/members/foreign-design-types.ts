import { type ObservedType, typeOfClass } from '../../class-shapes/observed-types';
import { designTypeOf } from '../../decorators/registry';
import type { MemberDraft } from '../../drafts/member-draft';
import type { ModelDraft } from '../../drafts/model-draft';
import { isUntyped, kindOf } from '../columns/value-kind';

/**
 * Another library's decorator makes the compiler emit `design:type` too. It is the last resort, for members whose type
 * nothing else tells, so that adding such a decorator never changes a column. True when the draft must be made again.
 */
export function adoptForeignDesignTypes(model: ModelDraft): boolean {
  let hasAdopted = false;
  for (const member of model.members()) {
    const { name, declared, type } = member;
    if (!type.shape || type.shape.isReflected) continue;
    if (declared.kind || declared.class || declared.array || declared.unmappable !== undefined) continue;
    const foreign = typeOfClass(designTypeOf(type.shape.class, name));
    if (!foreign || !needs(member, foreign)) continue;
    model.shapes.retype(type.shape, name, { ...member.shape, ...foreign });
    hasAdopted = true;
  }
  return hasAdopted;
}

function needs(member: MemberDraft, foreign: ObservedType): boolean {
  const { role, settings, principal, shape } = member;
  if (role !== 'property') return !member.targetClass || (foreign.set === true && shape !== undefined);
  if (takesTypeFromKey(member) || settings.get('rowVersion') || settings.winner('postgresEnum')) return false;
  if (typeof settings.get('conversion') === 'object') return false;
  if (isUntyped(member)) return true;
  // These column types suit two member types each. A key keeps the one that its foreign keys were matched by.
  if (!shape || principal || member.type.host.root.keys.some(({ members }) => members.includes(member))) return false;
  const stored = kindOf(member);
  return foreign.kind === 'integer'
    ? stored === 'decimal' || stored === 'bigint'
    : foreign.kind === 'timestamp' && stored === 'dateOnly';
}

/** A foreign key takes over the column type or the conversion of the key that it points to. */
function takesTypeFromKey(member: MemberDraft): boolean {
  const keys = new Set<MemberDraft>();
  for (let key = member.principal; key && !keys.has(key); key = key.principal) keys.add(key);
  return [...keys].some(
    ({ settings }) => settings.get('columnType') ?? settings.get('conversion') ?? settings.get('postgresEnum'),
  );
}
