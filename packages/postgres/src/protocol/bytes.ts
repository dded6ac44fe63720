import type { Writable } from 'node:stream';

/** Bytes to send. In a string each character stands for one byte, and Node writes it with no buffer in between. */
export type Bytes = string | Uint8Array;

/** Far below the longest string that JavaScript allows. */
const LONGEST_STRING = 2 ** 20;

export function int16(value: number): string {
  return String.fromCharCode(value >>> 8, value & 255);
}

export function int32(value: number): string {
  return String.fromCharCode(value >>> 24, (value >>> 16) & 255, (value >>> 8) & 255, value & 255);
}

export function utf8(text: string): Bytes {
  const size = Buffer.byteLength(text);
  if (size === text.length) return text;
  return size < LONGEST_STRING ? Buffer.from(text).toString('latin1') : Buffer.from(text);
}

/** Bytes that are gathered in as few pieces as may be, which is nearly always one. */
export class ByteList {
  size = 0;
  readonly #complete: Bytes[] = [];
  #tail = '';

  get pieces(): Bytes[] {
    return this.#complete.length === 0 ? [this.#tail] : [...this.#complete, this.#tail];
  }

  add(bytes: Bytes): void {
    this.size += bytes.length;
    if (typeof bytes === 'string' && this.#tail.length + bytes.length < LONGEST_STRING) this.#tail += bytes;
    else {
      this.#complete.push(this.#tail, bytes);
      this.#tail = '';
    }
  }

  addAll(other: ByteList): void {
    for (const piece of other.#complete) this.add(piece);
    this.add(other.#tail);
  }
}

/** Writes the pieces in one system call. */
export function writeTogether(stream: Writable, pieces: readonly Bytes[]): void {
  if (pieces.length === 1) return void stream.write(pieces[0], 'latin1');
  // A stream of the application's own may not be one of Node's.
  stream.cork?.();
  for (const piece of pieces) stream.write(piece, 'latin1');
  stream.uncork?.();
}
