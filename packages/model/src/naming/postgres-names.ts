import { isTooLong, MAX_NAME_BYTES } from './identifiers';

const ENCODER = new TextEncoder();

/** The name that Postgres makes of a table, some columns and a label such as `fkey`. It cuts the longer part first. */
export function postgresName(table: string, columns: readonly string[], label: string): string {
  const parts = columns.length > 0 ? [table, columns.join('_')] : [table];
  const whole = [...parts, label].join('_');
  if (!isTooLong(whole)) return whole;
  const room = MAX_NAME_BYTES - label.length - parts.length;
  let [first = 0, second = 0] = parts.map((part) => ENCODER.encode(part).length);
  while (first + second > room) {
    if (first > second) first--;
    else second--;
  }
  const cut = (part: string, at: number): string =>
    part.slice(0, ENCODER.encodeInto(part, new Uint8Array(at === 0 ? first : second)).read);
  return [...parts.map(cut), label].join('_');
}
