import type { Call } from '@keelson/postgres';
import type { Change, Text } from '../changes/change';
import { boundColumn } from '../statements/write-sql';
import { type RowShape, shapeOf } from './row-shapes';

/** The rows that go in one round trip. Any run of them can be sent, which is how a bad one is found. */
export abstract class Chunk {
  /** Roughly the bytes that it will take to send. */
  size = 0;
  readonly #shapes: RowShape[] = [];

  constructor(
    /** The position of its first row among all. */
    readonly start: number,
    /** The size at which it is full. Its last row may go beyond that. */
    readonly capacity: number,
  ) {}

  get isFull(): boolean {
    // A row costs memory here even if it has no text.
    return this.size >= this.capacity || this.count >= this.capacity / 16;
  }

  get count(): number {
    return this.#shapes.length;
  }

  add(change: Change): void {
    const shape = shapeOf(change, this.#shapes.at(-1));
    this.#shapes.push(shape);
    this.keep(shape, change.texts);
  }

  /** One statement for each shape among these rows. */
  calls(from: number, to: number): Call[] {
    const groups = new Map<RowShape, number[]>();
    for (let row = from; row < to; row++) {
      const shape = this.#shapes[row] as RowShape;
      const group = groups.get(shape);
      if (group === undefined) groups.set(shape, [row]);
      else group.push(row);
    }
    return Array.from(groups, ([shape, rows]) =>
      // COPY has no way to say that a row gives no column.
      shape.columns.length > 0
        ? this.callFor(shape, rows)
        : { statement: shape.insert, parameters: [`${rows.length}`] },
    );
  }

  protected abstract keep(shape: RowShape, texts: Change['texts']): void;
  protected abstract callFor(shape: RowShape, rows: readonly number[]): Call;
}

/** Room for the row that fills a chunk. */
const spareBytes = 4096;
const newline = 10;
const special = /[\\\t\n\r]/;
const escapes: Readonly<Record<string, string>> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

/** Rows in COPY's text format. */
export class CopyChunk extends Chunk {
  #bytes: Buffer;
  /** Where each row starts, and where the last ends. */
  readonly #bounds = [0];

  /** It takes over the memory of `spent`, a chunk that has been stored, so that a long import allocates no more. */
  constructor(start: number, capacity: number, spent?: Chunk) {
    super(start, capacity);
    const isReusable = spent instanceof CopyChunk && spent.capacity === capacity;
    this.#bytes = isReusable ? spent.#bytes : Buffer.allocUnsafe(capacity + spareBytes);
  }

  protected keep({ columns }: RowShape, texts: Change['texts']): void {
    let line = '';
    for (const column of columns) line += `${fieldOf(texts[column.index] as Text)}\t`;
    // No code unit takes more than three bytes.
    if (this.size + 3 * line.length > this.#bytes.length) {
      const needed = this.size + Buffer.byteLength(line);
      if (needed > this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], needed);
    }
    this.size += this.#bytes.write(line, this.size);
    if (line !== '') this.#bytes[this.size - 1] = newline;
    this.#bounds.push(this.size);
  }

  protected callFor({ copy }: RowShape, rows: readonly number[]): Call {
    const lines = (first: number, last: number): Buffer =>
      this.#bytes.subarray(this.#bounds[first], this.#bounds[last + 1]);
    const [first, last] = [rows[0] as number, rows.at(-1) as number];
    const isRun = last - first + 1 === rows.length;
    const input = isRun ? lines(first, last) : Buffer.concat(rows.map((row) => lines(row, row)));
    return { statement: copy, parameters: [], input };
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

  protected callFor({ columns, insert }: RowShape, rows: readonly number[]): Call {
    const textsOf = (index: number): Text[] => rows.map((row) => this.#texts[row]?.[index] ?? null);
    return { statement: insert, parameters: columns.map((column) => boundColumn(column, textsOf(column.index))) };
  }
}
