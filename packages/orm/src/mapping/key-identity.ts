import { type KeyMetadata, type Property, parseStoreType } from '@keelson/model';
import { codecFor, microsecondsIn, parseTimestamp } from '@keelson/postgres';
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
  const fold = isArray ? undefined : FOLDS.get(parseStoreType(property.domainBaseType ?? property.storeType).name);
  if (property.converter === undefined && !isArray && !codec.isMutable) {
    return fold ? (value) => (typeof value === 'string' ? fold(value) : itself(value)) : itself;
  }
  return (value, stored) => {
    if (isAbsent(value)) return undefined;
    if (kind === 'timestamp' && !isArray)
      return instantOf(typeof stored === 'string' ? stored : codec.encodeOperand(value));
    const text = codec.encodeOperand(value);
    return fold ? fold(text) : text;
  };
}

/** For each column type that has several spellings of a value, the way to one of them. */
const FOLDS = new Map<string, (text: string) => string>([
  ['uuid', (text) => text.toLowerCase()],
  ['numeric', (text) => (/^[^eE]*\.\d*$/.test(text) ? withoutTrailing(withoutTrailing(text, '0'), '.') : text)],
  ['bpchar', (text) => withoutTrailing(text, ' ')],
  // The case of other letters depends on the database's locale.
  ['citext', (text) => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase())],
]);

/** Collations that come with Postgres hold only identical text equal. */
const DETERMINISTIC = /^(default|C|POSIX|unicode|ucs_basic|pg_\w+|C\.\w+|[\w-]+-x-icu|[a-z]{2}_[A-Z]{2}(\.[\w-]+)?)$/;

/** Makes the test of whether Postgres may hold a key equal to one with another identity. Only it can then tell. */
export function spellingTestOf({ properties }: KeyMetadata): ((identity: Identity) => boolean) | undefined {
  const texts = properties.filter(({ valueType }) => valueType.kind === 'string' && !valueType.allowedValues);
  const types = texts.map(({ storeType }) => parseStoreType(storeType));
  const isCollated = texts.some(({ collation }) => collation !== undefined && !DETERMINISTIC.test(collation));
  if (isCollated || types.some(({ family, name }) => family !== 'text' && !FOLDS.has(name))) return () => true;
  return types.some(({ name }) => name === 'citext') ? (identity) => /\P{ASCII}/u.test(String(identity)) : undefined;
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

function withoutTrailing(text: string, character: string): string {
  let end = text.length;
  while (text[end - 1] === character) end--;
  return text.slice(0, end);
}

function instantOf(text: string): string {
  return `${parseTimestamp(text)}.${microsecondsIn(text)}`;
}
