import type { KeyMetadata, Property } from '@keelson/model';
import { codecFor } from '@keelson/postgres';
import { isAbsent } from './member-access';

/** What a `Map` takes for a key's values: equal where Postgres holds them equal, and `undefined` if one is absent. */
export type Identity = unknown;

/** Gives the identity of one value. Its stored text, where known, tells timestamps apart within a millisecond. */
export type PartIdentifier = (value: unknown, text?: unknown) => Identity;

const itself: PartIdentifier = (value) => value ?? undefined;
const identifiers = new WeakMap<KeyMetadata, readonly PartIdentifier[]>();

/** One identifier for each property of a key. Foreign keys use those of the key that they point at. */
export function identifiersOf(key: KeyMetadata): readonly PartIdentifier[] {
  let found = identifiers.get(key);
  if (found === undefined) {
    found = key.properties.map(identifierOf);
    identifiers.set(key, found);
  }
  return found;
}

export function identifierOf(property: Property): PartIdentifier {
  const { kind, isArray } = property.valueType;
  const codec = codecFor(property);
  if (property.converter === undefined && !isArray) {
    if (kind === 'uuid') return (value) => (typeof value === 'string' ? value.toLowerCase() : itself(value));
    if (kind === 'decimal') return (value) => (typeof value === 'string' ? trimZeros(value) : itself(value));
    if (!codec.isMutable) return itself;
  }
  return (value, text) => {
    if (isAbsent(value)) return undefined;
    const identity = codec.encodeOperand(value);
    return kind === 'timestamp' && typeof text === 'string' ? identity + microsecondsOf(text) : identity;
  };
}

/** Joins the identities of a composite key's parts. The lengths keep ('a', 'bc') apart from ('ab', 'c'). */
export function joinIdentities(count: number, partAt: (position: number) => Identity): Identity {
  if (count === 1) return partAt(0);
  let joined = '';
  for (let position = 0; position < count; position++) {
    const part = partAt(position);
    if (part === undefined) return undefined;
    const text = String(part);
    joined += `${text.length}:${text}`;
  }
  return joined;
}

function trimZeros(decimal: string): string {
  if (!/^[^eE]*\.\d*$/.test(decimal)) return decimal;
  let end = decimal.length;
  while (decimal[end - 1] === '0') end--;
  return decimal.slice(0, decimal[end - 1] === '.' ? end - 1 : end);
}

function microsecondsOf(timestamp: string): string {
  return /\.\d{3}(\d*[1-9])/.exec(timestamp)?.[1] ?? '';
}
