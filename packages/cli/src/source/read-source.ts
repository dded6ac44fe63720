import { readFileSync } from 'node:fs';

/** Reads a text file however an editor saved it: with or without a BOM, as UTF-8 or UTF-16, with any line ending. */
export function readSource(file: string): string {
  return decode(readFileSync(file)).replace(/\r\n?/g, '\n');
}

/** As `readSource`, but `undefined` when there is no such file. */
export function readSourceIfPresent(file: string): string | undefined {
  try {
    return readSource(file);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'EISDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}

function decode(bytes: Buffer): string {
  const [first, second] = bytes;
  // Without a BOM, UTF-16 shows in the zero byte of its first character, which in source is ASCII.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return new TextDecoder('utf-16be').decode(bytes);
  return new TextDecoder('utf-8').decode(bytes);
}
