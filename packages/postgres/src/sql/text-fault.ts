/** Why Postgres could not take this text unchanged, as the rest of a sentence, or `undefined` if it can. */
export function textFault(text: string): string | undefined {
  if (text.includes('\0')) return 'holds a NUL character, which Postgres cannot store in text';
  if (!text.isWellFormed()) return 'holds half of a surrogate pair, which UTF-8 cannot express';
  return undefined;
}
