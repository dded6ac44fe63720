import { wordsOf } from './casing';

export type Words = readonly string[];

export const KEY_WORDS = new Set(['id', 'fk', 'key', 'uuid', 'ref']);

/** What a foreign key's column calls the row that it points to: `support_rep_id` gives `support rep`. One that is named as the key says nothing. */
export function roleIn(column: string, keyColumn: string): Words | undefined {
  const [words, keyWords] = [wordsOf(column), wordsOf(keyColumn)];
  if (words.join() === keyWords.join()) return undefined;
  const stem = withoutEnding(words, keyWords);
  // The key of `language` may be `language_id`, and then `original_language_id` is still an original language.
  if (stem !== words) return KEY_WORDS.has(keyWords.at(-1) ?? '') ? words.slice(0, -1) : stem;
  return words.length > 1 && KEY_WORDS.has(words.at(-1) ?? '') ? words.slice(0, -1) : words;
}

export function withoutEnding(words: Words, ending: Words): Words {
  const rest = words.length - ending.length;
  return rest > 0 && words.slice(rest).join() === ending.join() ? words.slice(0, rest) : words;
}
