import type { JsonMember, Property, ValueKind } from '@keelson/model';
import { isVectorType, parseStoreType } from '@keelson/model';
import type { Codec } from './codec';
import { documentCodec } from './document-codecs';
import { keepingMicroseconds } from './microseconds';
import { plainCodec } from './plain-codecs';
import { refusingArrays, vectorCodec } from './vector-codec';
import { arrayCodec, convertingCodec, refinedCodec } from './wrapping-codecs';

/** A property, or a member of a JSON-owned value as if it had a column of the usual type. */
type Stored = Pick<JsonMember, 'displayName' | 'valueType' | 'converter' | 'json'> &
  Partial<Pick<Property, 'storeType' | 'domainBaseType' | 'declaringType' | 'isConcurrencyToken'>>;

const codecs = new WeakMap<Stored, Codec>();

/** The codec of a property: its conversion, enum, array or JSON shape, and the limits of its column. */
export function codecFor(property: Stored): Codec {
  let codec = codecs.get(property);
  if (!codec) {
    const { converter, displayName } = property;
    codec = converter ? convertingCodec(storedCodec(property), converter, displayName) : storedCodec(property);
    codecs.set(property, codec);
  }
  return codec;
}

/** The codec of a value that belongs to no property, such as an aggregate. Errors name `subject`. */
export function scalarCodec(kind: ValueKind, subject: string, isArray = false): Codec {
  const codec = plainCodec(kind, subject);
  return isArray ? arrayCodec(codec, subject) : codec;
}

/** A domain would round a value to fit its base type, so it has that type's limits. */
function storedCodec(property: Stored): Codec {
  const { storeType, domainBaseType } = property;
  const codec = codecIn(domainBaseType ?? storeType, property);
  if (storeType === undefined) return codec;
  const { castType, isArray } = parseStoreType(storeType);
  // An array in a column that is no array is in a domain, declared or not.
  const isDomain = domainBaseType !== undefined || (!isArray && codec.castType.endsWith('[]'));
  return isDomain ? { ...codec, castType: isArray ? `${castType}[]` : castType } : codec;
}

function codecIn(storeType: string | undefined, property: Stored): Codec {
  const { displayName, valueType } = property;
  const { kind, isArray } = valueType;
  const store = storeType === undefined ? undefined : parseStoreType(storeType);
  const isJsonColumn = (store?.name === 'jsonb' || store?.name === 'json') && !store.isArray;
  // A lone string in a JSON column is the document's own text, as in EF Core.
  const isTypedJson = isJsonColumn && (isArray || (kind !== 'json' && kind !== 'string'));
  if (property.json || isTypedJson) return documentCodec(property, store?.castType ?? 'jsonb');

  const single = refinedCodec(plainCodec(kind, displayName, store), valueType, displayName);
  if (store && isVectorType(store))
    return isArray ? vectorCodec(store, displayName) : refusingArrays(single, displayName);
  if (isArray) return arrayCodec(single, displayName);
  if (kind === 'timestamp' && findsRows(property)) return keepingMicroseconds(single);
  // A string can stand for a whole array, in Postgres's text for it.
  return store?.isArray ? { ...plainCodec(kind, displayName), castType: `${store.castType}[]` } : single;
}

function findsRows(property: Stored): boolean {
  const keys = property.declaringType?.concreteTypes.flatMap((type) => [...type.keys, ...type.foreignKeys]) ?? [];
  return property.isConcurrencyToken || keys.some(({ properties }) => properties.includes(property as Property));
}
