/** The mark is optional, so that plain literals stay assignable; `keelson reflect` reads it. */
interface Marked<Name extends string> {
  readonly __keelson?: Name;
}

/** A number stored as `double precision`. A plain `number` is an `integer`. */
export type Double = number & Marked<'Double'>;

/** An exact decimal, such as `'19.99'`, stored as `numeric`. */
export type Decimal = string & Marked<'Decimal'>;

/** A UUID in its text form. As a key, it gets a version 7 value when the entity is added. */
export type Uuid = string & Marked<'Uuid'>;

/** A calendar day, `'2026-03-14'`, stored as `date`. It has no time zone. */
export type DateOnly = string & Marked<'DateOnly'>;

/**
 * An embedding, stored by pgvector in single precision. The column type gives its dimensions.
 *
 * @example @Column({ type: 'vector(1536)' }) embedding!: Vector;
 */
export type Vector = (number & Marked<'Vector'>)[];

/** Any JSON value, stored as `jsonb`. */
export type Json<T = unknown> = unknown extends T ? JsonValue : T extends null | undefined ? T : T & Marked<'Json'>;

type JsonValue = ((string | number | boolean | object) & Marked<'Json'>) | null;

/** The same type as `T`. It keeps `emitDecoratorMetadata` from reading a class that is declared later. */
export type Ref<T> = T;

/** What can hold a collection of entities or owned values. */
export type Many<T> = readonly T[] | ReadonlySet<T>;
