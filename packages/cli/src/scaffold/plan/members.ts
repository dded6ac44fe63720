import type { ValueKind } from '@keelson/model';
import { type Catalogue, type ColumnSchema, nameKey } from '@keelson/schema';
import { camelCase, startingWithLetter, wordsOf } from '../names/casing';
import { NamePool } from '../names/name-pool';
import type { PlannedEnum, PlannedMember } from './plan';

const KINDS: readonly (readonly [RegExp, ValueKind])[] = [
  [/^(?:smallint|integer)$/, 'integer'],
  [/^bigint$/, 'bigint'],
  [/^(?:real|double precision)$/, 'double'],
  [/^numeric(?:\(|$)/, 'decimal'],
  [/^boolean$/, 'boolean'],
  [/^timestamp(?:\(\d\))? with(?:out)? time zone$/, 'timestamp'],
  [/^date$/, 'dateOnly'],
  [/^uuid$/, 'uuid'],
  [/^bytea$/, 'bytes'],
  [/^jsonb?$/, 'json'],
];

/** Names that mean something to JavaScript on any object. */
const RESERVED = [...Object.getOwnPropertyNames(Object.prototype), 'then', 'toJSON'];

/** The names that a class can still give to members, after those in `taken`. */
export function memberNames(taken: Iterable<string> = []): NamePool {
  return new NamePool([...RESERVED, ...taken]);
}

/** A member for each column. A type that JavaScript has no counterpart for is held as its text. */
export function planMembers(
  columns: readonly ColumnSchema[],
  columnTypes: Catalogue['columnTypes'],
  enums: ReadonlyMap<string, PlannedEnum>,
): Map<string, PlannedMember> {
  const pool = memberNames();
  const isReserved = (name: string) => !memberNames().isFree(name);
  const wanted = (column: ColumnSchema) => camelCase(startingWithLetter(wordsOf(column.name), 'column'));
  // A column whose name needs no change keeps it, also beside one that would come to the same.
  const names = new Map(
    [...columns]
      .sort((a, b) => Number(wanted(b) === b.name) - Number(wanted(a) === a.name))
      .map((column) => [column, pool.take(isReserved(wanted(column)) ? `${wanted(column)}Value` : wanted(column))]),
  );

  return new Map(
    columns.map((column) => {
      const type = columnTypes.get(column.type);
      const member: PlannedMember = {
        name: names.get(column) ?? column.name,
        column,
        kind: (!type?.enum && KINDS.find(([pattern]) => pattern.test(type?.baseType ?? ''))?.[1]) || 'string',
        isArray: type?.isArray ?? false,
        isDomain: type?.isDomain ?? false,
        enum: type?.enum && enums.get(nameKey(type.enum)),
      };
      return [column.name, member];
    }),
  );
}
