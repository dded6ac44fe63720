import type { Bound } from '../contracts/session';
import { TextArray } from '../contracts/text-array';
import { ByteList, type Bytes, int16, int32, utf8 } from './bytes';

const NULL = int32(-1);
/** As a number of format codes, it means text throughout. As a number of types, it leaves them to the server. */
const NONE = int16(0);

const isBinary = (parameter: Bound): boolean => parameter instanceof TextArray;

/** Gathers the frontend messages of one round trip, so that they leave together. Portals and statements have ASCII names. */
export class MessageWriter {
  readonly #bytes = new ByteList();

  query(sql: string): void {
    this.#message('Q', utf8(`${sql}\0`));
  }

  parse(statement: string, sql: string): void {
    this.#message('P', utf8(`${statement}\0${sql}\0${NONE}`));
  }

  bind(portal: string, statement: string, parameters: readonly Bound[]): void {
    const count = int16(parameters.length);
    const formats = parameters.some(isBinary)
      ? count + parameters.map((each) => int16(+isBinary(each))).join('')
      : NONE;
    const body = new ByteList();
    body.add(`${portal}\0${statement}\0${formats}${count}`);
    for (let at = 0; at < parameters.length; at++) addValue(body, parameters[at] as Bound);
    body.add(NONE);
    this.#bytes.add(`B${int32(4 + body.size)}`);
    this.#bytes.addAll(body);
  }

  describe(portal: string): void {
    this.#message('D', `P${portal}\0`);
  }

  execute(portal: string, limit: number): void {
    this.#message('E', `${portal}\0${int32(limit)}`);
  }

  /** Closing a statement (`S`) or portal (`P`) that does not exist is no error. */
  close(what: 'S' | 'P', name: string): void {
    this.#message('C', `${what}${name}\0`);
  }

  /** All the data of a `copy … from stdin`. If the statement fails first, the server reads past it. */
  copy(data: Uint8Array): void {
    this.#message('d', data);
    this.#message('c', '');
  }

  flush(): void {
    this.#message('H', '');
  }

  sync(): void {
    this.#message('S', '');
  }

  finish(): Bytes[] {
    return this.#bytes.pieces;
  }

  #message(type: string, body: Bytes): void {
    this.#bytes.add(type + int32(4 + body.length));
    this.#bytes.add(body);
  }
}

function addValue(list: ByteList, value: Bound): void {
  if (value === null) list.add(NULL);
  else if (typeof value === 'string') {
    const bytes = utf8(value);
    list.add(int32(bytes.length));
    list.add(bytes);
  } else {
    const array = binaryArray(value);
    list.add(int32(array.size));
    list.addAll(array);
  }
}

function binaryArray({ elementType, texts }: TextArray): ByteList {
  const array = new ByteList();
  // One dimension, whether there are nulls, the type, the length, and the first index.
  array.add([1, Number(texts.includes(null)), elementType, texts.length, 1].map(int32).join(''));
  for (let at = 0; at < texts.length; at++) addValue(array, texts[at] as string | null);
  return array;
}
