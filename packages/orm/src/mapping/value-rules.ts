import type { JsonMember, Property, ValidationRule } from '@keelson/model';

type Ruled = Property | JsonMember;

const none: readonly ValidationRule[] = [];

/** The rules that a value breaks, its maximum length among them. The value is present. */
export function brokenRules(member: Ruled, value: unknown): readonly ValidationRule[] {
  const { maxLength, rules } = member;
  let broken = none;
  if (maxLength !== undefined && member.converter === undefined && isLongerThan(value, maxLength)) {
    const message =
      messageOf(member, 'maxLength') ?? `${member.displayName} is longer than its maximum of ${maxLength}.`;
    broken = [{ name: 'maxLength', message }];
  }
  for (let at = 0; at < rules.length; at++) {
    const rule = rules[at] as ValidationRule;
    if (rule.test?.(value) === false) broken = [...broken, rule];
  }
  return broken;
}

/** The user's own sentence for a rule. */
export function messageOf({ rules }: Ruled, name: string): string | undefined {
  return rules.find((rule) => rule.name === name)?.message;
}

/** Postgres counts code points. An array's limit is its elements', which the codec checks. */
function isLongerThan(value: unknown, maxLength: number): boolean {
  if (typeof value === 'string') return value.length > maxLength && [...value].length > maxLength;
  return ArrayBuffer.isView(value) && value.byteLength > maxLength;
}
