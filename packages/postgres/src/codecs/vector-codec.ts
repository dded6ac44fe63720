import type { StoreType } from '@keelson/model';
import { ValueError } from '../errors/usage-errors';
import type { Codec } from './codec';
import { wrongType } from './refusals';

const largest = { vector: 3.4028234e38, halfvec: 65_504 };

/** A `Vector`, in pgvector's text for it, which is also JSON. */
export function vectorCodec(store: StoreType, subject: string): Codec {
  const [dimensions] = store.modifiers;
  const limit = store.name.includes('halfvec') ? largest.halfvec : largest.vector;
  const encode = (value: unknown): string => {
    if (!Array.isArray(value)) throw wrongType(subject, 'an array of numbers', value);
    if (value.length === 0 || value.length !== (dimensions ?? value.length)) {
      throw new ValueError(
        `${subject} takes a vector of ${dimensions ?? 'one or more'} dimensions, and the array has ${value.length}. ` +
          'Use the same embedding model throughout, or change the column type.',
      );
    }
    const wrong = value.findIndex((part) => typeof part !== 'number' || !(Math.abs(part) <= limit));
    if (wrong < 0) return `[${value.join()}]`;
    throw new ValueError(`${subject} takes finite numbers up to ${limit}, and the element at ${wrong} is not one.`);
  };
  return {
    encode,
    encodeOperand: encode,
    decode: (text) => JSON.parse(text),
    castType: store.castType,
    isMutable: true,
  };
}

/** For a member that is taken for a vector's text, as `Vector | null` is where only decorators tell its type. */
export function refusingArrays(inner: Codec, subject: string): Codec {
  const checked = (encode: Codec['encode']) => (value: unknown) => {
    if (!Array.isArray(value)) return encode(value);
    throw new ValueError(
      `${subject} is mapped as the text of a vector, and was given an array. ` +
        "Declare it as Vector and use reflected types, or give its type with property('name', [Number]).",
    );
  };
  return { ...inner, encode: checked(inner.encode), encodeOperand: checked(inner.encodeOperand) };
}
