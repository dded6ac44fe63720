import { groupBy } from '@keelson/model';
import type { Call } from '@keelson/postgres';
import type { Column } from '../../mapping/column';
import type { Change, Text } from '../changes/change';
import { boundColumn } from '../statements/write-sql';
import { type RowShape, shapeOf } from './row-shapes';

/** Rows from one position up to another, which is left out. */
type Range = readonly [from: number, to: number];

/** What a row counts for even if it has no text. */
const leastRowSize = 16;

/** The rows that go in one round trip. Any range of them can be sent, which is how a bad one is found. */
export abstract class Chunk {
  /** Roughly the bytes that it will take to send. */
  size = 0;
  count = 0;
  /** Each lasts until the next one starts. */
  readonly #runs: { readonly shape: RowShape; readonly from: number }[] = [];

  constructor(
    /** The position of its first row among all. */
    readonly start: number,
    /** The size at which it is full. Its last row may go beyond that. */
    readonly capacity: number,
  ) {}

  get isFull(): boolean {
    return this.size >= this.capacity || this.count >= this.capacity / leastRowSize;
  }

  add(change: Change): void {
    const previous = this.#runs.at(-1)?.shape;
    const shape = shapeOf(change, previous);
    if (shape !== previous) this.#runs.push({ shape, from: this.count });
    this.keep(shape, change.texts);
    this.count++;
  }

  /** One statement for each shape among these rows. Where rows may point at each other, one for each run, in order. */
  calls(from: number, to: number): Call[] {
    const runs = this.#runs.flatMap(({ shape, from: start }, at) => {
      const range: Range = [Math.max(start, from), Math.min(this.#runs[at + 1]?.from ?? to, to)];
      return range[0] < range[1] ? { shape, range } : [];
    });
    const keepsOrder = runs.some(({ shape }) => shape.refersToOwnKind);
    const groups = keepsOrder ? runs.map((run) => [run]) : [...groupBy(runs, ({ shape }) => shape).values()];
    return groups.map((group) => {
      const { shape } = group[0] as { shape: RowShape };
      const ranges = group.map(({ range }) => range);
      if (shape.columns.length > 0) return this.callFor(shape, ranges);
      // COPY has no way to say that a row gives no column.
      const count = ranges.reduce((sum, [first, end]) => sum + end - first, 0);
      return { statement: shape.insert, parameters: [String(count)] };
    });
  }

  protected abstract keep(shape: RowShape, texts: Change['texts']): void;
  protected abstract callFor(shape: RowShape, ranges: readonly Range[]): Call;
}

/** Room for the row that fills a chunk. */
const spareBytes = 4096;
const shortText = 64;
const [tab, newline, backslash] = [9, 10, 92];
const special = /[\\\t\n\r]/;
const escapes: Readonly<Record<string, string>> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

/** Rows in COPY's text format. */
export class CopyChunk extends Chunk {
  #bytes: Buffer;
  /** Where each row starts, and where the last ends. */
  readonly #bounds: Uint32Array;

  /** It takes over the memory of `spent`, a chunk that has been stored, so that a long import allocates no more. */
  constructor(start: number, capacity: number, spent?: Chunk) {
    super(start, capacity);
    const isReusable = spent instanceof CopyChunk && spent.capacity === capacity;
    this.#bytes = isReusable ? spent.#bytes : Buffer.allocUnsafe(capacity + spareBytes);
    this.#bounds = isReusable ? spent.#bounds : new Uint32Array(capacity / leastRowSize + 1);
  }

  protected keep({ columns }: RowShape, texts: Change['texts']): void {
    for (let at = 0; at < columns.length; at++) {
      const text = texts[(columns[at] as Column).index] as Text;
      if (text === null || !this.#writeShort(text)) this.#write(fieldOf(text));
      this.#bytes[this.size++] = at === columns.length - 1 ? newline : tab;
    }
    this.#bounds[this.count + 1] = this.size;
  }

  protected callFor({ copy }: RowShape, ranges: readonly Range[]): Call {
    const pieces = ranges.map(([from, to]) => this.#bytes.subarray(this.#bounds[from], this.#bounds[to]));
    return { statement: copy, parameters: [], input: pieces.length === 1 ? pieces[0] : Buffer.concat(pieces) };
  }

  /** Gives false unless the text is short, printable ASCII with nothing to escape, which a loop copies fastest. */
  #writeShort(text: string): boolean {
    const bytes = this.#bytes;
    const start = this.size;
    if (text.length > shortText || start + text.length >= bytes.length) return false;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code < 32 || code > 126 || code === backslash) return false;
      bytes[start + at] = code;
    }
    this.size += text.length;
    return true;
  }

  /** Leaves room for the byte that ends the field. */
  #write(field: string): void {
    // No code unit takes more than three bytes.
    if (this.size + 3 * field.length >= this.#bytes.length) {
      const needed = this.size + Buffer.byteLength(field) + 1;
      if (needed > this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], needed + spareBytes);
    }
    this.size += this.#bytes.write(field, this.size);
  }
}

function fieldOf(text: Text): string {
  if (text === null) return '\\N';
  return special.test(text) ? text.replace(/[\\\t\n\r]/g, (character) => escapes[character] as string) : text;
}

/** Rows for an insert from arrays, where COPY cannot serve. */
export class BatchChunk extends Chunk {
  readonly #texts: Change['texts'][] = [];

  protected keep(_: RowShape, texts: Change['texts']): void {
    this.#texts.push(texts);
    // Each value is a string of its own, which costs more than its characters.
    for (const text of texts) this.size += 16 + (text?.length ?? 0);
  }

  protected callFor({ columns, insert }: RowShape, ranges: readonly Range[]): Call {
    const rows = ranges.flatMap(([from, to]) => this.#texts.slice(from, to));
    const textsOf = (index: number): Text[] => rows.map((texts) => texts[index] ?? null);
    return { statement: insert, parameters: columns.map((column) => boundColumn(column, textsOf(column.index))) };
  }
}
