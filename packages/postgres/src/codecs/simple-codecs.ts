import { constants } from 'node:buffer';
import { types } from 'node:util';
import type { StoreType } from '@keelson/model';
import { ValueError } from '../errors/usage-errors';
import { textFault } from '../sql/text-fault';
import type { Codec } from './codec';
import { unreadable, wrongType } from './refusals';

const uuidForm = /^[\da-f]{8}-[\da-f]{4}-[\da-f]{4}-[\da-f]{4}-[\da-f]{12}$/;

/** A `string`, in a text column or in any other whose values are handled as text. */
export function stringCodec(store: StoreType, subject: string): Codec {
  const maxLength = store.length ?? Number.POSITIVE_INFINITY;
  const isBent = bendingTest(store);
  const encodeOperand = (value: unknown): string => {
    if (typeof value !== 'string') throw wrongType(subject, 'a string', value);
    const fault = textFault(value);
    if (fault) throw new ValueError(`The text for ${subject} ${fault}. Clean it, or store it as a Uint8Array.`);
    return value;
  };
  // Checked here because Postgres cuts excess spaces off without a word. It counts code points.
  const encode = (value: unknown): string => {
    const text = encodeOperand(value);
    if (isBent?.(text)) {
      throw new ValueError(
        `${subject} is stored as ${store.sql}, which would round or cut the text. Shorten it, or use a wider type.`,
      );
    }
    if (text.length <= maxLength || (text.length <= 2 * maxLength && [...text].length <= maxLength)) return text;
    throw new ValueError(
      `${subject} holds at most ${maxLength} characters, and the text is longer. Shorten it, or raise the maximum length.`,
    );
  };
  return { encode, encodeOperand, decode: (text) => text, castType: store.castType, isMutable: false };
}

/** For the types that round or cut their text without a word, the test of whether they would. */
function bendingTest({ name, modifiers }: StoreType): ((text: string) => boolean) | undefined {
  if (name === 'name') return (text) => Buffer.byteLength(text) > 63;
  if (name === '"char"') return (text) => Buffer.byteLength(text) > 1 && !/^\\[0-3][0-7]{2}$/.test(text);
  if (!/^(time|timetz|timestamp|timestamptz|interval)$/.test(name)) return undefined;
  const finerSeconds = new RegExp(`:\\d\\d\\.\\d{${modifiers[0] ?? 6}}0*[1-9]`);
  return (text) => finerSeconds.test(text);
}

/** A `Uuid`. */
export function uuidCodec(store: StoreType, subject: string): Codec {
  const encode = (value: unknown): string => {
    if (typeof value !== 'string') throw wrongType(subject, 'a UUID in a string', value);
    if (uuidForm.test(value)) return value;
    const lower = value.toLowerCase();
    if (uuidForm.test(lower)) return store.name === 'uuid' ? lower : value;
    throw new ValueError(`${subject} takes a UUID, 32 hexadecimal digits grouped 8-4-4-4-12, and the text is not one.`);
  };
  return { encode, encodeOperand: encode, decode: (text) => text, castType: store.castType, isMutable: false };
}

/** A `boolean`. */
export function booleanCodec(store: StoreType, subject: string): Codec {
  const encode = (value: unknown): string => {
    if (typeof value !== 'boolean') throw wrongType(subject, 'a boolean', value);
    return value ? 'true' : 'false';
  };
  const decode = (text: string): boolean => {
    if (text === 't' || text === 'true') return true;
    if (text === 'f' || text === 'false') return false;
    throw unreadable(subject, 'a value that is not a boolean', 'Give the member a conversion.');
  };
  return { encode, encodeOperand: encode, decode, castType: store.castType, isMutable: false };
}

/** A `Uint8Array`. */
export function bytesCodec(store: StoreType, subject: string): Codec {
  const encode = (value: unknown): string => {
    if (!types.isUint8Array(value)) throw wrongType(subject, 'a Uint8Array', value);
    if (2 * value.byteLength + 2 > constants.MAX_STRING_LENGTH) {
      throw new ValueError(`${subject} has over 256 MB, which JavaScript could not read back. Store it in parts.`);
    }
    return `\\x${Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('hex')}`;
  };
  return { encode, encodeOperand: encode, decode: decodeBytes, castType: store.castType, isMutable: true };
}

/** Reads both settings of `bytea_output`. The result has memory of its own, unlike a small Buffer. */
function decodeBytes(text: string): Uint8Array {
  if (text.startsWith('\\x')) {
    const bytes = new Uint8Array(text.length / 2 - 1);
    Buffer.from(bytes.buffer).write(text.slice(2), 'hex');
    return bytes;
  }
  const unescaped = text.replace(/\\(\\|[0-7]{3})/g, (_, code: string) =>
    code === '\\' ? code : String.fromCharCode(Number.parseInt(code, 8)),
  );
  return new Uint8Array(Buffer.from(unescaped, 'latin1'));
}
