import { ValueError } from '../errors/usage-errors';

/** The class of a built-in value, such as `Date`, or `Object`. It works across realms, as `instanceof` does not. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** What kind of thing a value is, for messages, which never show the value itself. */
export function describeValue(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  const tag = tagOf(value);
  const noun = typeof value !== 'object' ? typeof value : tag === 'Object' || tag === 'Array' ? tag.toLowerCase() : tag;
  return `${/^[aeio]/i.test(noun) ? 'an' : 'a'} ${noun}`;
}

/** The error for a value of the wrong JavaScript type. */
export function wrongType(subject: string, expected: string, value: unknown): ValueError {
  return new ValueError(`${subject} takes ${expected}, but was given ${describeValue(value)}.`);
}

/** The error for a stored value that the member's type cannot hold. */
export function unreadable(subject: string, stored: string, remedy: string): ValueError {
  return new ValueError(`${subject} cannot be read, because the database holds ${stored}. ${remedy}`);
}
