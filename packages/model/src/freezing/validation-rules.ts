import type { RangeBound } from '../configuration/setting-values';
import type { MemberDraft } from '../drafts/member-draft';
import type { DataTypeName, ValidationRule } from '../metadata/members';

const NO_RULES: readonly ValidationRule[] = Object.freeze([]);

interface Format {
  readonly noun: string;
  readonly keywords?: { format: string };
  test(text: string): boolean;
}

/** The kinds of `@DataType` that a save checks. */
const FORMATS: Partial<Record<DataTypeName, Format>> = {
  email: { noun: 'an email address', keywords: { format: 'email' }, test: (text) => /^[^\s@]+@[^\s@]+$/.test(text) },
  url: {
    noun: 'an http, https or ftp URL',
    keywords: { format: 'uri' },
    test: (text) => /^(https?|ftp):\/\/[^\s/?#]\S*$/i.test(text),
  },
  phone: {
    noun: 'a phone number',
    test: (text) => /^\+?[\d ().-]+(?:(?:x|ext\.?) ?\d+)?$/i.test(text) && /\d/.test(text),
  },
  creditCard: { noun: 'a card number', test: passesLuhn },
};

/** The checks that a member's validating decorators ask a save to make. */
export function rulesOf(member: MemberDraft): readonly ValidationRule[] {
  if (!member.mention) return NO_RULES;
  const { settings, displayName } = member;
  const rules: ValidationRule[] = [];
  const add = (
    name: string,
    message: string | undefined,
    fallback: string,
    test: ValidationRule['test'],
    keywords: ValidationRule['keywords'],
  ): void => {
    rules.push(Object.freeze({ name, message: message ?? `${displayName} must ${fallback}.`, test, keywords }));
  };
  // A message describes its own decorator's limit, and is wrong once a fluent call has replaced that.
  for (const name of ['required', 'maxLength'] as const) {
    const message = settings.winner(`${name}Message`);
    const own = settings.claims.find(({ setting, origin }) => setting === name && origin === message?.origin);
    if (message && own?.value === settings.get(name)) rules.push(Object.freeze({ name, message: message.value }));
  }

  const minimum = settings.get('minLength');
  if (minimum)
    add(
      'minLength',
      minimum.message,
      `have a length of at least ${minimum.length}`,
      (value) => lengthOf(value) >= minimum.length,
      { minLength: minimum.length },
    );
  const range = settings.get('range');
  if (range) {
    const { min, max, message } = range;
    add(
      'range',
      message,
      `be from ${show(min)} to ${show(max)}`,
      (value) => compare(value, min) >= 0 && compare(value, max) <= 0,
      typeof min === 'number' && typeof max === 'number' ? { minimum: min, maximum: max } : {},
    );
  }
  const pattern = settings.get('pattern');
  if (pattern) {
    const { source, flags } = new RegExp(pattern.pattern);
    // Lookarounds rather than ^ and $, which the m flag would let match within the text.
    const whole = new RegExp(`(?<![^])(?:${source})(?![^])`, flags.replace(/[gy]/g, '').concat('y'));
    add(
      'pattern',
      pattern.message,
      `match /${source}/`,
      (value) => {
        whole.lastIndex = 0;
        return whole.test(String(value));
      },
      patternKeywords(source, flags),
    );
  }
  const dataType = settings.get('dataType');
  const format = dataType && FORMATS[dataType.type];
  if (format)
    add('dataType', dataType.message, `be ${format.noun}`, (value) => format.test(String(value)), format.keywords);
  return Object.freeze(rules);
}

/** JSON Schema has no flags, and reads a pattern as Unicode. One that it would read otherwise is left out. */
function patternKeywords(source: string, flags: string): ValidationRule['keywords'] {
  try {
    return /[imsv]/.test(flags) ? {} : { pattern: new RegExp(`^(?:${source})$`, 'u').source };
  } catch {
    return {};
  }
}

/** Postgres counts characters, not UTF-16 units. */
function lengthOf(value: unknown): number {
  return typeof value === 'string' ? [...value].length : (value as ArrayLike<unknown>).length;
}

function show(bound: RangeBound): string {
  return typeof bound === 'object' ? bound.toISOString() : String(bound);
}

const DECIMAL = /^([+-]?\d*)(?:\.(\d*))?$/;

/** Exact for decimals and bigints. NaN when the two cannot be compared, which fails either bound. */
function compare(value: unknown, bound: RangeBound): number {
  if (typeof value === 'object' || typeof bound === 'object')
    return Number(new Date(value as Date)) - Number(new Date(bound as Date));
  const [a, b] = [value, bound].map((number) => (/\d/.test(String(number)) ? DECIMAL.exec(String(number)) : null));
  if (a && b) {
    const digits = Math.max(a[2]?.length ?? 0, b[2]?.length ?? 0) + 1;
    const [x, y] = [a, b].map(([, whole, fraction = '']) => BigInt(whole + fraction.padEnd(digits, '0'))) as [
      bigint,
      bigint,
    ];
    return Number(x - y);
  }
  const isDay = typeof value === 'string' && typeof bound === 'string' && Number.isNaN(Number(bound));
  const [x, y] = isDay ? [value, bound] : [Number(value), Number(bound)];
  return x < y ? -1 : x > y ? 1 : x === y ? 0 : Number.NaN;
}

function passesLuhn(text: string): boolean {
  const digits = text.replace(/[ -]/g, '');
  if (!/^\d{8,19}$/.test(digits)) return false;
  const weighted = [...digits].reverse().map((digit, index) => Number(digit) * (1 + (index % 2)));
  return weighted.reduce((sum, value) => sum + (value > 9 ? value - 9 : value), 0) % 10 === 0;
}
