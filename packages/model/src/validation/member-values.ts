import type { MemberDraft } from '../drafts/member-draft';
import { javaScriptTypeOf } from '../member-types/column-types';

/** Why a default or seed value cannot be a member's, if it cannot. Codecs make the finer checks when it is written. */
export function describeMismatch(member: MemberDraft, value: unknown): string | undefined {
  const { storage } = member;
  if (!storage || storage.valueType.kind === 'json') return undefined;
  if (value === null) return member.isRequired ? 'is null, though the member is required' : undefined;
  if (storage.converter) return undefined;
  const { kind, isArray, allowedValues } = storage.valueType;
  if (isArray !== Array.isArray(value)) return isArray ? 'is not an array' : 'is an array';

  for (const item of Array.isArray(value) ? value : [value]) {
    if (item === null) continue;
    if (typeOf(item) !== javaScriptTypeOf(kind))
      return `is a ${typeOf(item)}, where a ${javaScriptTypeOf(kind)} is needed`;
    if (kind === 'integer' && !Number.isInteger(item))
      return 'is not whole, though a number is an integer unless it is a Double';
    if (allowedValues && !allowedValues.includes(item)) return 'is not among the values of its type';
    if (typeof item === 'string' && [...item].length > (storage.maxLength ?? Number.POSITIVE_INFINITY)) {
      return `is longer than ${storage.maxLength} characters`;
    }
  }
  return undefined;
}

/** As `describeMismatch`, for a value that is never stored, and so may be outside the member's limits. */
export function describeTypeMismatch({ storage }: MemberDraft, value: unknown): string | undefined {
  if (!storage || storage.converter || storage.valueType.kind === 'json') return undefined;
  const { kind, isArray } = storage.valueType;
  if (isArray) return Array.isArray(value) ? undefined : 'is not an array';
  const wanted = javaScriptTypeOf(kind);
  return typeOf(value) === wanted ? undefined : `is a ${typeOf(value)}, where a ${wanted} is needed`;
}

function typeOf(value: unknown): string {
  // By tag, since each realm has built-ins of its own.
  const tag = Object.prototype.toString.call(value);
  return tag === '[object Date]' ? 'timestamp' : tag === '[object Uint8Array]' ? 'bytes' : typeof value;
}
