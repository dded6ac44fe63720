import type { MemberDraft } from '../../drafts/member-draft';
import { javaScriptTypeOf } from '../../member-types/column-types';
import { parseStoreType } from '../../member-types/store-type';
import type { ValueKind } from '../../metadata/value-type';

/** Nothing has told the member's type, though its column's may. */
export function isUntyped({ declared, settings }: MemberDraft): boolean {
  return !declared.kind && !declared.class && declared.unmappable === undefined && !settings.winner('columnType');
}

/** The kind of a member's own values: its declared one, narrowed by a column type or a precision. */
export function kindOf({ declared, settings }: MemberDraft): ValueKind | undefined {
  const columnType = settings.get('columnType');
  if (settings.winner('conversion') && (declared.kind || columnType === undefined)) return declared.kind;
  if (columnType === undefined) return narrowKind(declared.kind, undefined, settings.winner('precision') !== undefined);
  const stored = parseStoreType(columnType).kind;
  if (declared.kind) return narrowKind(declared.kind, stored, false);
  if (declared.class || declared.unmappable !== undefined) return stored === 'json' ? stored : undefined;
  return stored ?? 'string';
}

/** A string in a `uuid` column is a UUID, a number in a `numeric` one may have a fraction, and so on. */
export function narrowKind(
  kind: ValueKind | undefined,
  stored: ValueKind | undefined,
  hasPrecision: boolean,
): ValueKind | undefined {
  if (kind === 'string' && hasPrecision) return 'decimal';
  if (kind === 'string') return stored && javaScriptTypeOf(stored) === 'string' ? stored : kind;
  if (stored === 'json') return stored;
  if (kind !== 'integer' && kind !== 'double') return kind;
  if (stored === 'decimal' || (kind === 'integer' && hasPrecision)) return 'numeric';
  return stored === 'double' || stored === 'integer' ? stored : kind;
}

/** Whether a member can hold the values of a key member, once it has taken over that one's column type. */
export function canReference(member: MemberDraft, key: MemberDraft): boolean {
  if (isUntyped(member) || isUntyped(key)) return true;
  const [mine, theirs] = [member.declared, key.declared];
  if (mine.array !== theirs.array) return false;
  if (mine.class || theirs.class) return mine.class === theirs.class;
  const [kind, keyKind] = [kindOf(member), kindOf(key)];
  if (kind === keyKind) return true;
  if (!kind || !keyKind || kind !== mine.kind) return false;
  return (
    mine.kind === theirs.kind || (!member.type.shape?.isReflected && !!member.shape && kind === plainKind(keyKind))
  );
}

/** The kind that `design:type` shows for a value of this kind. */
function plainKind(kind: ValueKind): string {
  return javaScriptTypeOf(kind).replace('number', 'integer');
}

export function describeType(member: MemberDraft): string {
  const { class: valueClass, unmappable, array } = member.declared;
  return (kindOf(member) ?? valueClass?.name ?? unmappable ?? 'unknown') + (array ? '[]' : '');
}
