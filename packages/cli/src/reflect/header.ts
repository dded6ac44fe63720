import { UsageError } from '../usage-error';

const FIRST_LINE = '// Written by `keelson reflect`. Do not edit.';
const FORMAT = 1;

/** The comment that opens a types module, from which it can be made again. The sources are relative to its folder. */
export function printHeader(sources: readonly string[]): string {
  const list = JSON.stringify(sources).replace(/[\u2028\u2029]/g, (end) => `\\u${end.charCodeAt(0).toString(16)}`);
  return `${FIRST_LINE}\n// Format ${FORMAT}, from ${list}\n`;
}

/** Whether `keelson reflect` wrote this text. A licence comment may have been put above the header. */
export function isTypesModule(text: string): boolean {
  return `\n${text}`.includes(`\n${FIRST_LINE}`);
}

/** The sources that a types module was made from. */
export function sourcesInHeader(text: string, file: string): string[] {
  const [, format, list] = /^\/\/ Format (\d+), from (\[.*\])\s*$/m.exec(text) ?? [];
  if (format !== undefined && Number(format) !== FORMAT) {
    throw new UsageError(`${file} has format ${format}, and this version of Keelson reads ${FORMAT}. Upgrade Keelson.`);
  }
  try {
    const sources: unknown[] = JSON.parse(list ?? '');
    return sources.map(String);
  } catch {
    throw new UsageError(`The header of ${file} is damaged. Write it again: keelson reflect <files> --out ${file}`);
  }
}
