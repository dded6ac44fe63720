import type {
  CollectionExpression,
  Condition,
  EntityExpression,
  Expression,
  ExpressionOf,
  Many,
  Projected,
  Scalar,
} from '@keelson/model';

type Method = (...args: never[]) => unknown;
type MemberName<T> = { [K in keyof T]-?: T[K] extends Method ? never : K }[keyof T] & string;

/** A callback that tests a row. */
export type Filter<T> = (row: ExpressionOf<T>) => Condition;

/** A callback that picks or computes a value of a row. */
export type Selector<T, V = unknown> = (row: ExpressionOf<T>) => Expression<V>;

type MemberFilter<V> = V extends Scalar | readonly unknown[] | null ? V : V | ObjectFilter<V>;

/** Members and the values that they must equal. */
export type ObjectFilter<T> = {
  readonly [K in MemberName<T>]?: MemberFilter<Exclude<T[K], undefined>> | Absence<T[K]>;
};

type Absence<V> = V extends null | undefined ? null : never;

/** Any `string` from a request, which is checked when the query runs, or a literal that names a member. */
export type SortName<T, Name extends string> = string extends Name
  ? Name
  : Name extends MemberName<T> | `${MemberName<T>}.${string}`
    ? Name
    : MemberName<T>;

type NewValue<V> = V extends Scalar | readonly unknown[] | null ? V : V | Assignments<V>;
type Loose<V> = V extends string ? (string extends V ? V : V | string) : V extends number ? number : V;

/** Members and their new values, for `executeUpdate`. */
export type Assignments<T> = {
  readonly [K in MemberName<T>]?:
    | NewValue<Exclude<T[K], undefined>>
    | Absence<T[K]>
    | Expression<Loose<T[K]> | null | undefined>;
};

declare const reached: unique symbol;

/** Marks an expression with the members that lead to it. */
export interface Reached<Path> {
  readonly [reached]?: Path;
}

/** The entity that a navigation, or a collection of them, holds. */
export type Target<V> = NonNullable<V> extends Many<infer E> ? E : NonNullable<V>;

/** What an `include` callback is given: navigations that remember their path, and other members as usual. */
export type Navigations<T, Path extends string[] = []> = Expression<T> & {
  readonly [K in keyof T & string as T[K] extends Method ? never : K]-?: [Target<T[K]>] extends [Scalar]
    ? ExpressionOf<T[K]>
    : NonNullable<T[K]> extends Many<infer E>
      ? CollectionExpression<E> & Reached<[...Path, K]>
      : Navigations<NonNullable<T[K]>, [...Path, K]> & Reached<[...Path, K]>;
};

/** The callback of `include` and `thenInclude`. */
export type IncludePath<T, Path, V> = (
  entity: Navigations<T>,
) => Expression<V> & Reached<Path> & ([Target<V>] extends [Scalar] ? never : unknown);

/** Filters, sorts or pages an included collection. */
export type Refinement<V> = (
  collection: NonNullable<V> extends Many<infer E> ? CollectionExpression<E> : never,
) => Expression<unknown[]>;

/** `T` once the navigations along a path have been loaded. */
export type Loaded<T, Path> = Path extends [infer K extends keyof T, ...infer Rest]
  ? Record<K, LoadedMember<T[K], Stored<EntityExpression<T>, K>, Rest>> & T
  : T;

/** The expression types know which references the model requires. */
type Stored<Members, K> = K extends keyof Members ? Projected<Members[K]> : never;

type LoadedMember<Declared, Stored, Rest> =
  NonNullable<Declared> extends Many<infer E>
    ? NonNullable<Declared> extends readonly unknown[]
      ? Loaded<E, Rest>[]
      : ReadonlySet<Loaded<E, Rest>>
    : Loaded<NonNullable<Declared>, Rest> | ([Stored] extends [object] ? never : Extract<Declared, null | undefined>);

/** Where the last `include` ended: its path, and the entity there. */
export interface LastInclude<Path = unknown, E = unknown> {
  readonly path: Path;
  readonly entity: E;
}

/** A path that goes on from another. A path that is not known, as through `asType`, stays unknown. */
export type Joined<Before, After> = Before extends string[]
  ? After extends string[]
    ? [...Before, ...After]
    : unknown
  : unknown;
