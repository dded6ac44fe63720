const WORD = /\p{Lu}+s?(?!\p{Ll})[\p{M}\p{Nd}]*|\p{Lu}?[^\p{Lu}]+/gu;

/** The lower-case words of a name in any style. Characters that no identifier can hold only separate words. */
export function wordsOf(name: string): string[] {
  return name
    .split(/[^\p{ID_Continue}]|[\p{Pc}\p{Cf}]/u)
    .flatMap((part) => part.match(WORD) ?? [])
    .map((word) => word.toLowerCase());
}

export function camelCase(words: readonly string[]): string {
  return words.map((word, at) => (at === 0 ? word : capitalized(word))).join('');
}

export function pascalCase(words: readonly string[]): string {
  return words.map(capitalized).join('');
}

function capitalized(word: string): string {
  return word.replace(/^./u, (first) => first.toUpperCase());
}

/** The words, behind `filler` if there are none or an identifier could not start with them. */
export function startingWithLetter(words: readonly string[], filler: string): readonly string[] {
  return /^\p{ID_Start}/u.test(words[0] ?? '') ? words : [filler, ...words];
}
