const RESERVED = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public
  return static super switch this throw true try typeof undefined var void while with yield`.split(/\s+/),
);

const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\\': '\\\\', "'": "\\'" };

/** A single-quoted literal whose value is exactly `text`. */
export function stringLiteral(text: string): string {
  const escaped = text.replace(
    /[\\'\p{Cc}\p{Cf}\p{Cs}\u2028\u2029]/gu,
    (character) => ESCAPES[character] ?? `\\u{${character.codePointAt(0)?.toString(16)}}`,
  );
  return `'${escaped}'`;
}

/** Whether `name` may follow a dot, or be a key without quotes. */
export function isIdentifierName(name: string): boolean {
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name);
}

/** Whether `name` may name a class or a variable. */
export function isIdentifier(name: string): boolean {
  return isIdentifierName(name) && !RESERVED.has(name);
}

/** A key in an object literal. `__proto__` is computed, since it would otherwise set the prototype. */
export function propertyKey(name: string): string {
  if (name === '__proto__') return `[${stringLiteral(name)}]`;
  return isIdentifierName(name) ? name : stringLiteral(name);
}

/** `.name`, or `['odd name']`. */
export function propertyAccess(name: string): string {
  return isIdentifierName(name) ? `.${name}` : `[${stringLiteral(name)}]`;
}

/** Text that cannot end the line or block comment that it is put in. */
export function commentText(text: string): string {
  return text.replace(/[\r\n\u2028\u2029]+/g, ' ').replaceAll('*/', '*\\/');
}

/** A template literal whose value is exactly `text`, with its lines as lines. */
export function templateLiteral(text: string): string {
  const escaped = text.replace(/[\\`]|\$(?=\{)|(?![\n\t])[\p{Cc}\p{Cf}\p{Cs}\u2028\u2029]/gu, (character) =>
    '\\`$'.includes(character)
      ? `\\${character}`
      : (ESCAPES[character] ?? `\\u{${character.codePointAt(0)?.toString(16)}}`),
  );
  return `\`${escaped}\``;
}
