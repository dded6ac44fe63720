/** A Postgres array of elements that are already in text form. */
export function encodeArray(texts: readonly (string | null)[]): string {
  return joinArray(texts, ',');
}

/** The same for an element type with a delimiter of its own. */
export function joinArray(texts: readonly (string | null)[], delimiter: string): string {
  // Always quoted, so that `NULL`, commas, braces and spaces are only text.
  if (texts.length > 0 && texts.every(isPlain)) return `{"${texts.join(`"${delimiter}"`)}"}`;
  return `{${texts.map((text) => (text === null ? 'NULL' : `"${text.replace(/["\\]/g, '\\$&')}"`)).join(delimiter)}}`;
}

/** What parts the elements of an array of the type. A box has commas of its own. */
export function delimiterOf(elementType: string): string {
  return elementType === 'box' ? ';' : ',';
}

function isPlain(text: string | null): boolean {
  return text !== null && !text.includes('"') && !text.includes('\\');
}

/** Reads an array as Postgres prints it. More dimensions give nested arrays, and lower bounds are ignored. */
export function parseArray(text: string, decode: (element: string) => unknown, delimiter = ','): unknown[] {
  let at = text.indexOf('{');
  const readQuoted = (): string => {
    let element = '';
    let from = ++at;
    for (; at < text.length && text[at] !== '"'; at++) {
      if (text[at] !== '\\') continue;
      element += text.slice(from, at);
      from = ++at;
    }
    return element + text.slice(from, at++);
  };
  const readBare = (): unknown => {
    const from = at;
    while (at < text.length && text[at] !== delimiter && text[at] !== '}') at++;
    const element = text.slice(from, at);
    return element === 'NULL' ? null : decode(element);
  };
  const readList = (): unknown[] => {
    const list: unknown[] = [];
    at++;
    while (at < text.length && text[at] !== '}') {
      list.push(text[at] === '{' ? readList() : text[at] === '"' ? decode(readQuoted()) : readBare());
      if (text[at] === delimiter) at++;
    }
    at++;
    return list;
  };
  return readList();
}
