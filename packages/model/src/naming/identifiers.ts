/** Postgres cuts longer names. */
export const MAX_NAME_BYTES = 63;

const ENCODER = new TextEncoder();

export function isTooLong(name: string, limit = MAX_NAME_BYTES): boolean {
  // A UTF-16 unit is at most three bytes, so most names need no encoding.
  if (name.length * 3 <= limit) return false;
  return name.length > limit || (/[^ -~]/.test(name) && ENCODER.encode(name).length > limit);
}

/** Cuts a name as EF Core does, marking the cut with `~` and keeping the suffix. */
export function truncate(name: string, suffix = ''): string {
  if (!isTooLong(name + suffix)) return name + suffix;
  const characters = [...name].slice(0, MAX_NAME_BYTES);
  while (isTooLong(characters.join(''), MAX_NAME_BYTES - 1 - suffix.length)) characters.pop();
  return `${characters.join('')}~${suffix}`;
}

/** The name, cut to fit, with the lowest number after it that makes it free. */
export function uniquify(name: string, taken: { has(name: string): boolean }): string {
  let candidate = truncate(name);
  for (let number = 1; taken.has(candidate); number++) candidate = truncate(name, String(number));
  return candidate;
}

export function quoteName(name: string, schema?: string): string {
  const quoted = `"${name.replaceAll('"', '""')}"`;
  return schema === undefined ? quoted : `${quoteName(schema)}.${quoted}`;
}

/** Orders names as EF Core orders their PascalCase forms, whatever the locale. */
export function compareNames(a: string, b: string): number {
  const first = a.charCodeAt(0) === b.charCodeAt(0) ? 0 : compare(a.charAt(0).toUpperCase(), b.charAt(0).toUpperCase());
  return first || compare(a.slice(1), b.slice(1));
}

function compare(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
