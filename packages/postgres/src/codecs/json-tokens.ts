const backslash = 92;

/** Where each string and number of a JSON text starts and ends. A pattern for strings would overflow on many escapes. */
export function* tokensIn(text: string): Generator<[start: number, end: number]> {
  const quoteOrNumber = /"|-?\d[\d.eE+-]*/g;
  for (let found = quoteOrNumber.exec(text); found !== null; found = quoteOrNumber.exec(text)) {
    if (found[0] === '"') quoteOrNumber.lastIndex = endOfString(text, found.index);
    yield [found.index, quoteOrNumber.lastIndex];
  }
}

/** The text with each of its strings and numbers replaced. */
export function replaceTokens(text: string, replace: (token: string) => string): string {
  let result = '';
  let copied = 0;
  for (const [start, end] of tokensIn(text)) {
    result += text.slice(copied, start) + replace(text.slice(start, end));
    copied = end;
  }
  return result + text.slice(copied);
}

function endOfString(text: string, start: number): number {
  for (let quote = text.indexOf('"', start + 1); quote >= 0; quote = text.indexOf('"', quote + 1)) {
    let escapes = 0;
    while (text.charCodeAt(quote - escapes - 1) === backslash) escapes++;
    if (escapes % 2 === 0) return quote + 1;
  }
  return text.length;
}
