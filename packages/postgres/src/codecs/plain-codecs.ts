import type { ValueKind } from '@keelson/model';
import { parseStoreType, type StoreType } from '@keelson/model';
import type { Codec } from './codec';
import { dateOnlyCodec, timestampCodec } from './date-codecs';
import { parseJson, stringifyJson } from './json-text';
import { bigintCodec, decimalCodec, fractionCodec, integerCodec, moneyCodec } from './number-codecs';
import { integerRanges, isNumberType } from './number-limits';
import { booleanCodec, bytesCodec, stringCodec, uuidCodec } from './simple-codecs';

const usualTypes: Readonly<Record<ValueKind, StoreType>> = {
  string: parseStoreType('text'),
  integer: parseStoreType('integer'),
  double: parseStoreType('double precision'),
  numeric: parseStoreType('numeric'),
  bigint: parseStoreType('bigint'),
  boolean: parseStoreType('boolean'),
  timestamp: parseStoreType('timestamp with time zone'),
  bytes: parseStoreType('bytea'),
  decimal: parseStoreType('numeric'),
  uuid: parseStoreType('uuid'),
  dateOnly: parseStoreType('date'),
  json: parseStoreType('jsonb'),
};

/** The codec of a single value. The kind says what JavaScript has, and the column's type what fits. */
export function plainCodec(kind: ValueKind, subject: string, store: StoreType = usualTypes[kind]): Codec {
  if (store.name === 'money') return moneyCodec(codecOfKind(kind, subject, store), subject);
  return codecOfKind(kind, subject, store);
}

function codecOfKind(kind: ValueKind, subject: string, store: StoreType): Codec {
  switch (kind) {
    case 'string':
      if (isNumberType(store)) return decimalCodec(store, subject);
      if (store.name === 'uuid') return uuidCodec(store, subject);
      return store.name === 'date' ? dateOnlyCodec(store, subject) : stringCodec(store, subject);
    case 'integer':
    case 'double':
    case 'numeric': {
      const isWhole = isNumberType(store) ? integerRanges.has(store.name) : kind === 'integer';
      return isWhole ? integerCodec(store, subject) : fractionCodec(store, subject);
    }
    case 'bigint':
      return bigintCodec(store, subject);
    case 'decimal':
      return decimalCodec(store, subject);
    case 'boolean':
      return booleanCodec(store, subject);
    case 'timestamp':
      return timestampCodec(store, subject);
    case 'bytes':
      return bytesCodec(store, subject);
    case 'uuid':
      return uuidCodec(store, subject);
    case 'dateOnly':
      return dateOnlyCodec(store, subject);
    case 'json': {
      const encode = (value: unknown): string => stringifyJson(value, subject);
      const decode = (text: string): unknown => parseJson(text, subject);
      return { encode, encodeOperand: encode, decode, castType: store.castType, isMutable: true };
    }
  }
}
