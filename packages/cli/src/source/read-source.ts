import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { UsageError } from '../usage-error';
import { isInstalled, relativePath } from './paths';

/** Reads a text file however an editor saved it: with or without a BOM, as UTF-8 or UTF-16, with any line ending. */
export function readSource(file: string): string {
  return decode(readFileSync(file), file).replace(/\r\n?/g, '\n');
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

function decode(bytes: Buffer, file: string): string {
  const [first, second] = bytes;
  // Without a BOM, UTF-16 shows in the zero byte of its first character, which in source is ASCII.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return new TextDecoder('utf-16be').decode(bytes);
  const text = new TextDecoder('utf-8').decode(bytes);
  // A code page cannot be told from the bytes, and a guess would bend names, labels and seed rows unseen.
  if (isUtf8(bytes) || isInstalled(file)) return text;
  const line = text.slice(0, text.indexOf('\ufffd')).split('\n').length;
  throw new UsageError(`${relativePath('.', file)}:${line} is not UTF-8 or UTF-16. Save the file as UTF-8.`);
}
