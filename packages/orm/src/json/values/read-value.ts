import type { JsonMember, Property, ValueType } from '@keelson/model';
import { codecFor, ValueError } from '@keelson/postgres';
import { classOf } from '../../mapping/entity-types';
import { isAbsent } from '../../mapping/member-access';
import { brokenRules } from '../../mapping/value-rules';
import { isIrregular, JSON_FORMS } from './json-forms';

/** A member that holds one value, or an array of them. */
export type ValueMember = Property | JsonMember;

export type Fail = (rule: string, message: string) => undefined;

/** How deep the value of a `Json` member may nest in a body. */
const MAX_DEPTH = 64;

/** The type whose JSON form a member travels in: its own, or for a class of the user's, what that is stored as. */
export function travelTypeOf(member: ValueMember): ValueType {
  return member.ownValueType ?? member.valueType;
}

/**
 * The member's value for its JSON form, which is not null, or `undefined` after a failure. `stored` is what the member
 * holds now: that much is always accepted, so that whatever `toJson` gave can be sent back.
 */
export function readValue(member: ValueMember, given: unknown, stored: unknown, fail: Fail): unknown {
  try {
    const value = convert(member, given, fail);
    if (value === undefined || isSameValue(member, value, stored)) return value;
    const { kind, isArray } = travelTypeOf(member);
    const items: unknown[] = isArray && Array.isArray(value) ? value : [value];
    if (items.some((item) => (item === null && kind !== 'json') || isIrregular(kind, item))) {
      return fail('value', `${member.displayName} cannot take ${isArray ? 'null, ' : ''}NaN or infinity.`);
    }
    const broken = brokenRules(member, value);
    for (const { name, message } of broken) fail(name, message);
    if (broken.length > 0) return undefined;
    codecFor(member).encode(value);
    return value;
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
    return fail('value', error.message);
  }
}

function convert(member: ValueMember, given: unknown, fail: Fail): unknown {
  const { displayName, converter, ownValueType } = member;
  const { kind, isArray, isBuffer, allowedValues } = travelTypeOf(member);
  const { read, expected } = JSON_FORMS[kind];
  if (kind === 'json' && isDeeperThan(given, MAX_DEPTH)) {
    return fail('limit', `${displayName} is nested more than ${MAX_DEPTH} deep.`);
  }
  const readOne = (item: unknown): unknown => {
    const value = item === null ? null : read(item);
    if (value === null || value === undefined) return value;
    if (allowedValues && !allowedValues.includes(value as string)) return undefined;
    return isBuffer ? Buffer.from(value as Uint8Array) : value;
  };
  const items = isArray ? (Array.isArray(given) ? Array.from(given, readOne) : [undefined]) : [readOne(given)];
  const isOwnClass = converter !== undefined && ownValueType === undefined;
  // What a schema gave holds instances already. No JSON does.
  if (isOwnClass && typeof given === 'object' && !Array.isArray(given) && classOf(given as object)) return given;
  if (items.includes(undefined)) {
    const one = allowedValues ? `one of ${allowedValues.map((each) => JSON.stringify(each)).join(', ')}` : expected;
    return fail('value', `${displayName} must be ${isArray ? `an array, with each item ${one}` : one}.`);
  }
  const value = isArray ? items : items[0];
  try {
    return (isOwnClass ? converter.fromDatabase(value) : value) ?? fail('value', `${displayName} is not valid.`);
  } catch {
    return fail('value', `${displayName} is not valid: its conversion refuses the value.`);
  }
}

function isDeeperThan(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth === 0 || Object.values(value).some((part) => isDeeperThan(part, depth - 1));
}

/** Whether the two would be stored alike. A deferred member that was not read is like nothing. */
export function isSameValue(member: ValueMember, value: unknown, stored: unknown): boolean {
  if (stored === undefined && 'isDeferred' in member && member.isDeferred) return false;
  if (isAbsent(value) || isAbsent(stored)) return isAbsent(value) && isAbsent(stored);
  if (value === stored) return true;
  const { encodeOperand } = codecFor(member);
  try {
    return encodeOperand(value) === encodeOperand(stored);
  } catch {
    // One of them cannot be stored at all, and the check of the new value says why.
    return false;
  }
}
