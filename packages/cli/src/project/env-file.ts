import { progress } from '../progress';
import { readSourceIfPresent, relativePath } from '../source';

const ASSIGNMENT =
  /[ \t]*(?:export[ \t]+)?([\w.-]+)[ \t]*=[ \t]*(?:(["'`])((?:\\\2|(?!\2)[\s\S])*)\2[ \t]*(?:#.*)?|(.*))(?:\n|$)/y;

const CUT_BY_COMMENT = /^[ \t]*(?:export[ \t]+)?([\w.-]+)[ \t]*=[ \t]*[^\s"'`#][^#\n]*(?<!\s)#/gm;

/** The variables in the text of a .env file, and the numbers of the lines that set none and are no comment. */
export function parseEnv(text: string): { values: Map<string, string>; ignoredLines: number[] } {
  const values = new Map<string, string>();
  const ignoredLines: number[] = [];
  for (let position = 0; position < text.length; ) {
    ASSIGNMENT.lastIndex = position;
    const [whole, name = '', quote, quoted = '', bare] = ASSIGNMENT.exec(text) ?? [];
    if (whole === undefined) {
      const [line = ''] = text.slice(position).split('\n', 1);
      if (!/^\s*(#|$)/.test(line)) ignoredLines.push(text.slice(0, position).split('\n').length);
      position += line.length + 1;
      continue;
    }
    if (bare !== undefined) values.set(name, bare.replace(/#.*/, '').trim());
    else values.set(name, quote === '"' ? quoted.replaceAll('\\n', '\n') : quoted);
    position += whole.length;
  }
  return { values, ignoredLines };
}

/** Adds a .env file's variables to the environment, where they are not set already. */
export function loadEnvFile(file: string): void {
  for (const [name, value] of readEnvFile(file)) process.env[name] ??= value;
}

/** For files that were asked for by name: a variable that the shell happens to have must not lead to another database. */
export function applyEnvFiles(files: readonly string[]): void {
  const values = new Map(files.flatMap((file) => [...readEnvFile(file)]));
  for (const [name, value] of values) process.env[name] = value;
}

function readEnvFile(file: string): Map<string, string> {
  const text = readSourceIfPresent(file) ?? '';
  const { values, ignoredLines } = parseEnv(text);
  // The line itself is not shown, since it may hold a password.
  for (const line of ignoredLines)
    progress(`warning: ${relativePath('.', file)}:${line} is not NAME=value, and is ignored.`);
  for (const [, name = ''] of text.matchAll(CUT_BY_COMMENT)) {
    if (values.has(name))
      progress(
        `warning: In ${relativePath('.', file)}, ${name} ends at its #, which begins a comment. If that is part of the value, put the value in quotes.`,
      );
  }
  return values;
}
