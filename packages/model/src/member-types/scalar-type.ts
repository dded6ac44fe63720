import type { ValueConverter, ValueKind } from '../metadata/value-type';
import { parseStoreType } from './store-type';

/** The built-in classes that stand for a member type. `Number` is an integer. */
export type ScalarConstructor =
  | StringConstructor
  | NumberConstructor
  | BigIntConstructor
  | BooleanConstructor
  | DateConstructor
  | Uint8ArrayConstructor;

interface NamedValues {
  string: string;
  integer: number;
  double: number;
  bigint: bigint;
  boolean: boolean;
  timestamp: Date;
  bytes: Uint8Array;
  decimal: string;
  uuid: string;
  dateOnly: string;
  json: unknown;
}

/** The names of the member types. */
export type ScalarName = keyof NamedValues;

type Scalar = ScalarConstructor | ScalarName | (string & Record<never, never>);

/** A member type at run time: `String`, a name such as `'uuid'`, a Postgres type, or `[String]` for an array. */
export type ScalarType = Scalar | readonly [Scalar];

/** The values of a `ScalarType`. */
export type ValueOf<Type> = Type extends readonly [infer Element]
  ? ValueOf<Element>[]
  : Type extends ScalarName
    ? NamedValues[Type]
    : Type extends DateConstructor
      ? Date
      : Type extends Uint8ArrayConstructor
        ? Uint8Array
        : Type extends (value: never) => infer Value
          ? Value
          : unknown;

/** A converter, with the type of what it stores. */
export interface Conversion<Member = unknown, Stored = unknown> extends ValueConverter<Member, Stored> {
  readonly type: ScalarType;
}

/** A TypeScript enum, or an object like one. */
export type EnumObject = Readonly<Record<string, string | number>>;

/** An enum, or the values of a union of literals. */
export type EnumValues = EnumObject | readonly string[] | readonly number[];

/** In a list, each value names itself. */
export function enumObjectOf(values: EnumValues): EnumObject {
  return Array.isArray(values) ? Object.fromEntries(values.map((value) => [value, value])) : (values as EnumObject);
}

const KINDS_BY_NAME = new Map<string, ValueKind>([
  ...(
    [
      'string',
      'integer',
      'double',
      'bigint',
      'boolean',
      'timestamp',
      'bytes',
      'decimal',
      'uuid',
      'dateOnly',
      'json',
    ] as const
  ).map((name) => [name, name] as const),
]);

// By name, since each realm has built-ins of its own.
const KINDS_BY_CLASS = new Map<string, ValueKind>([
  ['String', 'string'],
  ['Number', 'integer'],
  ['BigInt', 'bigint'],
  ['Boolean', 'boolean'],
  ['Date', 'timestamp'],
  ['Uint8Array', 'bytes'],
  ['Buffer', 'bytes'],
]);

/** The kind that a built-in class stands for. */
export function kindOfClass(type: unknown): ValueKind | undefined {
  return typeof type === 'function' ? KINDS_BY_CLASS.get(type.name) : undefined;
}

/** What a `ScalarType` means; `undefined` when it is none. */
export function readScalarType(type: unknown): { kind: ValueKind; array: boolean; columnType?: string } | undefined {
  if (Array.isArray(type)) {
    const element = readScalarType(type[0]);
    return element && { kind: element.kind, array: true, columnType: element.columnType && `${element.columnType}[]` };
  }
  const kind = typeof type === 'string' ? KINDS_BY_NAME.get(type) : kindOfClass(type);
  if (kind) return { kind, array: false };
  if (typeof type !== 'string') return undefined;
  const store = parseStoreType(type);
  return { kind: store.kind ?? 'string', array: store.isArray, columnType: type };
}

/** An enum's members, without the reverse entries that numeric ones have. */
export function enumMembers(values: EnumObject): EnumObject {
  const isReverse = ([name, value]: [string, string | number]): boolean =>
    typeof value === 'string' && values[value] === Number(name);
  return Object.fromEntries(Object.entries(values).filter((entry) => !isReverse(entry)));
}

/** What a native enum stores for each member: its string, or the name of a number. */
export function enumLabels(members: EnumObject): string[] {
  const labels = new Map<string | number, string>();
  for (const [name, value] of Object.entries(members)) {
    if (!labels.has(value)) labels.set(value, typeof value === 'string' ? value : name);
  }
  return [...labels.values()];
}
