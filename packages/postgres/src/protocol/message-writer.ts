import type { Parameter } from '../session/session';

/** Writes the frontend messages of one round trip into one buffer, so that they leave in one system call. */
export class MessageWriter {
  #buffer = Buffer.allocUnsafe(256);
  #end = 0;
  #lengthAt = 0;

  query(sql: string): void {
    this.#open('Q').#name(sql).#seal();
  }

  parse(statement: string, sql: string): void {
    this.#open('P').#name(statement).#name(sql).#int16(0).#seal();
  }

  /** Parameters and results are all text, which is what no format codes means. */
  bind(portal: string, statement: string, parameters: readonly Parameter[]): void {
    this.#open('B').#name(portal).#name(statement).#int16(0).#int16(parameters.length);
    for (const parameter of parameters) {
      this.#int32(-1);
      if (parameter === null) continue;
      const start = this.#end;
      this.#text(parameter);
      this.#buffer.writeInt32BE(this.#end - start, start - 4);
    }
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

  sync(): void {
    this.#open('S').#seal();
  }

  finish(): Buffer {
    return this.#buffer.subarray(0, this.#end);
  }

  #open(type: string): this {
    this.#text(type);
    this.#lengthAt = this.#end;
    return this.#int32(0);
  }

  #seal(): void {
    this.#buffer.writeInt32BE(this.#end - this.#lengthAt, this.#lengthAt);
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
      this.#reserve(Buffer.byteLength(text));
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
