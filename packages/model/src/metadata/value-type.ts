/** A class, abstract or not, whatever its constructor takes. */
export type EntityClass<T extends object = object> = abstract new (...args: never[]) => T;

/**
 * What a value is in JavaScript. `integer`, `double` and `numeric` are numbers, the last with a precision;
 * `decimal`, `uuid` and `dateOnly` are strings; `timestamp` is a `Date` and `bytes` a `Uint8Array`.
 */
export type ValueKind =
  | 'string'
  | 'integer'
  | 'double'
  | 'numeric'
  | 'bigint'
  | 'boolean'
  | 'timestamp'
  | 'bytes'
  | 'decimal'
  | 'uuid'
  | 'dateOnly'
  | 'json';

/** The value that goes to the database: the member's own, or what its converter makes of it. */
export interface ValueType {
  readonly kind: ValueKind;
  readonly isArray: boolean;
  /** Bytes that are read as Node's `Buffer`, whose `toString` and `slice` differ from a plain `Uint8Array`'s. */
  readonly isBuffer?: true;
  /** The only values allowed, where an enum or a literal union says so. */
  readonly allowedValues?: readonly (string | number)[];
  /** The members of an enum that is stored as its numbers. */
  readonly enumNumbers?: Readonly<Record<string, number>>;
  /** What each member of an enum or literal union is stored as. Absent where a converter of your own decides that. */
  readonly enumMembers?: Readonly<Record<string, string | number>>;
}

/** Turns a member's value into a storable one and back. Neither function is given `null` or `undefined`. */
export interface ValueConverter<Member = unknown, Stored = unknown> {
  toDatabase(value: Member): Stored;
  fromDatabase(value: Stored): Member;
}
