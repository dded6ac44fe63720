import type { JsonMember, JsonShape, ValueConverter, ValueKind, ValueType } from '@keelson/model';
import { parseStoreType } from '@keelson/model';
import { ValueError } from '../errors/usage-errors';
import type { Codec } from './codec';
import { parseDecimal } from './decimal-text';
import { instantiate } from './instantiate';
import { jsonTextOf, numberTextOf, parseJsonKeepingNumbers } from './json-text';
import { plainCodec } from './plain-codecs';
import { tagOf, unreadable, wrongType } from './refusals';
import { convertValue, encodeElements, refinedCodec } from './wrapping-codecs';

/** A value's place in a JSON document, written as EF Core writes it. Neither side is ever null. */
interface Part {
  write(value: unknown): string;
  /** Takes a part of what `parseJsonKeepingNumbers` gave. */
  read(node: unknown): unknown;
}

type Described = Pick<JsonMember, 'displayName' | 'valueType' | 'json'>;

/** The codec of a JSON column that holds an owned value, a collection of them, or typed scalars. */
export function documentCodec(member: Described, castType: string): Codec {
  const { write, read } = partOf(member);
  const decode = (text: string): unknown => {
    const node = parseJsonKeepingNumbers(text, member.displayName);
    if (node !== null) return read(node);
    return member.json?.isCollection ? emptyCollection(member.json) : null;
  };
  return { encode: write, encodeOperand: write, decode, castType, isMutable: true };
}

function partOf({ displayName, valueType, json }: Described): Part {
  const single = json ? objectPart(json, displayName) : scalarPart(valueType, displayName);
  if (json?.isSet) return setPart(listPart(single, displayName));
  return (json ? json.isCollection : valueType.isArray) ? listPart(single, displayName) : single;
}

function convertedPart(part: Part, converter: ValueConverter | undefined, subject: string): Part {
  if (!converter) return part;
  return {
    write: (value) => part.write(convertValue(converter, 'toDatabase', value, subject)),
    read: (node) => convertValue(converter, 'fromDatabase', part.read(node), subject),
  };
}

function misshapen(subject: string, expected: string): ValueError {
  return unreadable(subject, `JSON with something other than ${expected} in its place`, 'Correct the row.');
}

function listPart(element: Part, subject: string): Part {
  return {
    write: (value) => `[${encodeElements(value, subject, element.write).map((text) => text ?? 'null')}]`,
    read: (node) => {
      if (!Array.isArray(node)) throw misshapen(subject, 'an array');
      return node.map((item) => (item === null ? null : element.read(item)));
    },
  };
}

/** A `Set` of owned values is stored as an array, in its own order. */
function setPart(list: Part): Part {
  return {
    write: (value) => list.write(tagOf(value) === 'Set' ? [...(value as Set<unknown>)] : value),
    read: (node) => new Set(list.read(node) as unknown[]),
  };
}

function emptyCollection({ isSet }: JsonShape): unknown {
  return isSet ? new Set() : [];
}

function objectPart({ construction, members }: JsonShape, subject: string): Part {
  const fields = members.map((member) => ({
    member,
    key: JSON.stringify(member.jsonName),
    part: convertedPart(partOf(member), member.converter, member.displayName),
  }));
  const write = (value: unknown): string => {
    if (typeof value !== 'object' || Array.isArray(value)) throw wrongType(subject, 'an object', value);
    const entries = fields.map(({ member, key, part }) => {
      // A plain object in the class's place has the public name but no backing field.
      const source = value as Record<string, unknown>;
      const held = source[member.access.read in source ? member.access.read : member.name];
      return `${key}:${held === null || held === undefined ? 'null' : part.write(held)}`;
    });
    return `{${entries}}`;
  };
  const read = (node: unknown): object => {
    if (tagOf(node) !== 'Object') throw misshapen(subject, 'an object');
    const document = node as Record<string, unknown>;
    const values = new Map<string, unknown>();
    for (const { member, part } of fields) {
      const stored = Object.hasOwn(document, member.jsonName) ? document[member.jsonName] : undefined;
      if (stored !== null && stored !== undefined) values.set(member.name, part.read(stored));
      else if (member.json?.isCollection) values.set(member.name, emptyCollection(member.json));
      // A required member that is newer than the document keeps its initial value.
      else if (stored === null || !member.isRequired) values.set(member.name, member.emptyValue);
    }
    const instance = instantiate(construction, (name) => values.get(name)) as Record<string, unknown>;
    for (const { name, access } of members) {
      if (values.has(name) && !construction.parameters?.includes(name)) instance[access.materialize] = values.get(name);
    }
    return instance;
  };
  return { write, read };
}

const numberKinds: ReadonlySet<ValueKind> = new Set(['integer', 'double', 'numeric', 'bigint', 'decimal']);
/** JSON sets no limit on a whole number. */
const unlimited = parseStoreType('jsonb');

function scalarPart(valueType: ValueType, subject: string): Part {
  const { kind } = valueType;
  const plain = plainCodec(kind, subject, kind === 'integer' || kind === 'bigint' ? unlimited : undefined);
  const { encode, decode } = refinedCodec(plain, valueType, subject);
  const textOf = (node: unknown): string => {
    if (typeof node !== 'string' || numberTextOf(node) !== undefined) throw misshapen(subject, 'a string');
    return node;
  };
  if (numberKinds.has(kind)) {
    const read = (node: unknown): unknown => {
      // Other writers keep large numbers in strings.
      const text = numberTextOf(node) ?? node;
      if (typeof text !== 'string' || !parseDecimal(text)) throw misshapen(subject, 'a number');
      return decode(text);
    };
    return { write: (value) => jsonNumber(encode(value), subject), read };
  }
  switch (kind) {
    case 'json':
    case 'boolean':
      return { write: encode, read: (node) => decode(jsonTextOf(node)) };
    case 'bytes':
      return {
        write: (value) => `"${Buffer.from(encode(value).slice(2), 'hex').toString('base64')}"`,
        read: (node) => {
          if (!/^[\w+/-]*={0,2}$/.test(textOf(node))) throw misshapen(subject, 'base64');
          return decode(`\\x${Buffer.from(textOf(node), 'base64').toString('hex')}`);
        },
      };
    case 'timestamp':
      // .NET leaves out the zeros at the end of the fraction.
      return { write: (value) => `"${encode(value).replace(/\.?0*Z/, 'Z')}"`, read: (node) => decode(textOf(node)) };
    default:
      return { write: (value) => JSON.stringify(encode(value)), read: (node) => decode(textOf(node)) };
  }
}

/** JSON has no plus sign, leading zeros or bare decimal point. */
function jsonNumber(text: string, subject: string): string {
  if (!parseDecimal(text)) throw new ValueError(`${subject} is stored in JSON, which has no NaN or infinite numbers.`);
  return text
    .replace(/^\+?(-?)0*(\d*)/, (_, sign: string, whole: string) => sign + (whole || '0'))
    .replace(/\.(?!\d)/, '');
}
