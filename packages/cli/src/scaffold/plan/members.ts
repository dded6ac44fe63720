import type { ValueKind } from '@keelson/model';
import { type Catalogue, type ColumnSchema, nameKey, type TableSchema } from '@keelson/schema';
import { camelCase, startingWithLetter, wordsOf } from '../names/casing';
import { NamePool } from '../names/name-pool';
import { KEY_WORDS, roleIn } from '../names/roles';
import { type PlannedEnum, type PlannedMember, sameList } from './plan';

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

const RESERVED_NAMES = new NamePool(RESERVED);

/** The names that a class can still give to members, after those in `taken`. */
export function memberNames(taken: Iterable<string> = []): NamePool {
  return new NamePool([...RESERVED, ...taken]);
}

/** How a `bigint` column is held. */
export type BigintStyle = 'bigint' | 'number' | 'string';

export function bigintKind(style: BigintStyle): ValueKind {
  return style === 'number' ? 'integer' : style;
}

interface Surroundings {
  readonly columnTypes: Catalogue['columnTypes'];
  readonly enums: ReadonlyMap<string, PlannedEnum>;
  readonly bigint: BigintStyle;
}

/** A column that is named as the row that it points to leaves that name to the navigation: `area` gives `areaId`. */
function wordsFor({ name }: ColumnSchema, { foreignKeys }: TableSchema): readonly string[] {
  const words = wordsOf(name);
  const key = foreignKeys.find(({ columns }) => sameList(columns, [name]))?.principalColumns[0];
  const isBare = key !== undefined && sameList(roleIn(name, key), words) && !KEY_WORDS.has(words.at(-1) ?? 'id');
  return isBare ? [...words, ...wordsOf(key).slice(-1)] : words;
}

/** A member for each column. A type that JavaScript has no counterpart for is held as its text. */
export function planMembers(
  table: TableSchema,
  { columnTypes, enums, bigint }: Surroundings,
): Map<string, PlannedMember> {
  const { columns } = table;
  const pool = memberNames();
  const isReserved = (name: string) => !RESERVED_NAMES.isFree(name);
  const wishes = new Map(
    columns.map((column) => [column, camelCase(startingWithLetter(wordsFor(column, table), 'column'))]),
  );
  const wanted = (column: ColumnSchema) => wishes.get(column) ?? column.name;
  // A column whose name needs no change keeps it, also beside one that would come to the same.
  const names = new Map(
    [...columns]
      .sort((a, b) => Number(wanted(b) === b.name) - Number(wanted(a) === a.name))
      .map((column) => [column, pool.take(isReserved(wanted(column)) ? `${wanted(column)}Value` : wanted(column))]),
  );

  return new Map(
    columns.map((column) => {
      const type = columnTypes.get(column.type);
      const kind = (!type?.enum && KINDS.find(([pattern]) => pattern.test(type?.baseType ?? ''))?.[1]) || 'string';
      const isEndless =
        (kind === 'timestamp' || kind === 'dateOnly') && /'[-+]?infinity'/i.test(column.defaultSql ?? '');
      const member: PlannedMember = {
        name: names.get(column) ?? column.name,
        column,
        kind: isEndless ? 'string' : kind === 'bigint' ? bigintKind(bigint) : kind,
        isEndless,
        declarations: [],
        isArray: type?.isArray ?? false,
        isDomain: type?.isDomain ?? false,
        enum: type?.enum && enums.get(nameKey(type.enum)),
      };
      return [column.name, member];
    }),
  );
}
