import type { RangeBound } from '../configuration/setting-values';
import type { DataTypeName } from '../metadata/members';
import type { MemberDecorator } from './decorator-types';
import { defineDecorator } from './define-decorator';

/** What every validating decorator takes. */
export interface RuleOptions {
  /** Replaces the sentence that a failed save reports. */
  readonly message?: string;
}

/** Makes a member's column `not null`, or a navigation's relationship required. */
export function Required(options?: RuleOptions): MemberDecorator {
  return defineDecorator('Required', { onMember: { required: true, requiredMessage: options?.message } });
}

/** Limits the length of a value. A string is stored as `varchar(n)`. */
export function MaxLength(maxLength: number, options?: RuleOptions): MemberDecorator {
  return defineDecorator('MaxLength', { onMember: { maxLength, maxLengthMessage: options?.message } });
}

/** Makes a save refuse a shorter string or array. */
export function MinLength(length: number, options?: RuleOptions): MemberDecorator {
  return defineDecorator('MinLength', { onMember: { minLength: { length, message: options?.message } } });
}

/** `@MaxLength`, with an optional minimum that a save checks. */
export function StringLength(
  maxLength: number,
  options?: RuleOptions & { readonly minimumLength?: number },
): MemberDecorator {
  const { minimumLength: length, message } = options ?? {};
  return defineDecorator('StringLength', {
    onMember: { maxLength, maxLengthMessage: message, minLength: length === undefined ? length : { length, message } },
  });
}

/** Makes a save refuse a value outside these bounds, both of which are allowed. */
export function Range(min: RangeBound, max: RangeBound, options?: RuleOptions): MemberDecorator {
  return defineDecorator('Range', { onMember: { range: { min, max, message: options?.message } } });
}

/** Makes a save refuse a string unless the whole of it matches. */
export function RegularExpression(pattern: RegExp | string, options?: RuleOptions): MemberDecorator {
  return defineDecorator('RegularExpression', { onMember: { pattern: { pattern, message: options?.message } } });
}

/**
 * With `email`, `url`, `phone` or `creditCard`, makes a save refuse a string that is not in that format. The other
 * kinds only describe the member, for forms and conventions, and change neither its column nor what a save accepts.
 */
export function DataType(type: DataTypeName, options?: RuleOptions): MemberDecorator {
  return defineDecorator('DataType', { onMember: { dataType: { type, message: options?.message } } });
}
