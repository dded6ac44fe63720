import pluralize from 'pluralize';

// English only, and only the last word. A wrong guess costs a clumsy name, never a wrong mapping.

/** Words of databases that the library's rules get wrong. Its own rules are shared with the application, so they stay as they are. */
const PLURALS = new Map(
  ['schema', 'sku', 'cpu', 'gpu', 'taxi', 'persona']
    .map((word) => [word, `${word}s`])
    .concat([
      ['axis', 'axes'],
      ['data', 'data'],
      ['metadata', 'metadata'],
    ]) as [string, string][],
);
const SINGULARS = new Map([...PLURALS].map(([one, many]) => [many, one]));

function singularWord(word: string): string {
  return word.length < 3 || PLURALS.has(word) ? word : (SINGULARS.get(word) ?? pluralize.singular(word));
}

function pluralWord(word: string): string {
  return SINGULARS.has(word) ? word : (PLURALS.get(word) ?? pluralize.plural(word));
}

export function singular(words: readonly string[]): string[] {
  return words.map((word, at) => (at === words.length - 1 ? singularWord(word) : word));
}

/** Words that are plural already stay as they are. */
export function plural(words: readonly string[]): string[] {
  return words.map((word, at) => (at === words.length - 1 ? pluralWord(word) : word));
}
