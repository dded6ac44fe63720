import type { Bound } from '../contracts/session';
import { TextArray } from '../contracts/text-array';

const isBinary = (parameter: Bound): boolean => parameter instanceof TextArray;
const addElementSize = (bytes: number, text: string | null): number => bytes + 4 + (text?.length ?? 0);

/** Writes the frontend messages of one round trip into one buffer, so that they leave in one system call. */
export class MessageWriter {
  #buffer = Buffer.allocUnsafe(256);
  readonly #pieces: Uint8Array[] = [];
  #end = 0;
  #lengthAt = 0;

  query(sql: string): void {
    this.#open('Q').#name(sql).#seal();
  }

  parse(statement: string, sql: string): void {
    this.#open('P').#name(statement).#name(sql).#int16(0).#seal();
  }

  /** No format codes means text, which all results are. */
  bind(portal: string, statement: string, parameters: readonly Bound[]): void {
    this.#open('B').#name(portal).#name(statement);
    if (parameters.some(isBinary)) {
      this.#int16(parameters.length);
      for (const parameter of parameters) this.#int16(Number(isBinary(parameter)));
    } else this.#int16(0);
    this.#int16(parameters.length);
    for (const parameter of parameters) this.#value(parameter);
    this.#int16(0).#seal();
  }

  describe(portal: string): void {
    this.#open('D').#text('P').#name(portal).#seal();
  }

  execute(portal: string, limit: number): void {
    this.#open('E').#name(portal).#int32(limit).#seal();
  }

  /** Closing a statement (`S`) or portal (`P`) that does not exist is no error. */
  close(what: 'S' | 'P', name: string): void {
    this.#open('C').#text(what).#name(name).#seal();
  }

  /** All the data of a `copy … from stdin`. If the statement fails first, the server reads past it. */
  copy(data: Uint8Array): void {
    this.#text('d').#int32(4 + data.length);
    // The data is large, so it goes to the socket as it is.
    this.#pieces.push(this.#buffer.subarray(0, this.#end), data);
    this.#buffer = this.#buffer.subarray(this.#end);
    this.#end = 0;
    this.#open('c').#seal();
  }

  flush(): void {
    this.#open('H').#seal();
  }

  sync(): void {
    this.#open('S').#seal();
  }

  finish(): Uint8Array[] {
    return [...this.#pieces, this.#buffer.subarray(0, this.#end)];
  }

  #open(type: string): this {
    this.#text(type);
    this.#lengthAt = this.#end;
    return this.#int32(0);
  }

  #seal(): void {
    this.#buffer.writeInt32BE(this.#end - this.#lengthAt, this.#lengthAt);
  }

  #value(value: Bound): void {
    this.#int32(-1);
    if (value === null) return;
    const start = this.#end;
    if (typeof value === 'string') this.#text(value);
    else this.#array(value);
    this.#buffer.writeInt32BE(this.#end - start, start - 4);
  }

  #array({ elementType, texts }: TextArray): void {
    this.#reserve(texts.reduce(addElementSize, 20));
    // One dimension, whether there are nulls, the type, the length, and the first index.
    this.#int32(1)
      .#int32(Number(texts.includes(null)))
      .#int32(elementType)
      .#int32(texts.length)
      .#int32(1);
    for (let at = 0; at < texts.length; at++) this.#value(texts[at] as string | null);
  }

  #int16(value: number): this {
    this.#reserve(2);
    this.#end = this.#buffer.writeUInt16BE(value, this.#end);
    return this;
  }

  #int32(value: number): this {
    this.#reserve(4);
    this.#end = this.#buffer.writeInt32BE(value, this.#end);
    return this;
  }

  #name(text: string): this {
    this.#text(text).#reserve(1);
    this.#buffer[this.#end++] = 0;
    return this;
  }

  #text(text: string): this {
    if (text.length > 40 || !this.#ascii(text)) {
      // No code unit takes more than three bytes, so where there is room for that, they need not be counted.
      if (this.#end + 3 * text.length > this.#buffer.length) this.#reserve(Buffer.byteLength(text));
      this.#end += this.#buffer.write(text, this.#end);
    }
    return this;
  }

  /** For short text, a loop costs less than the two calls into Node's encoder. */
  #ascii(text: string): boolean {
    this.#reserve(text.length);
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code > 127) return false;
      this.#buffer[this.#end + index] = code;
    }
    this.#end += text.length;
    return true;
  }

  #reserve(bytes: number): void {
    if (this.#end + bytes <= this.#buffer.length) return;
    const larger = Buffer.allocUnsafe(Math.max(this.#buffer.length * 2, this.#end + bytes + 64));
    this.#buffer.copy(larger, 0, 0, this.#end);
    this.#buffer = larger;
  }
}
