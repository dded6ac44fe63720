import type { Condition, Expression, ExpressionOf, Projected } from '@keelson/model';
import type { StepRecorder } from './definition/query-definition';
import { joinStep, selectManyStep, setStep } from './expressions/combining-steps';
import type { Query } from './query';
import { QueryResults } from './query-results';

type Kind<V> = V extends string ? string : V extends number ? number : V extends boolean ? boolean : V;
type Related<A, B> = [A] extends [B] ? true : [B] extends [A] ? true : false;

/** Projections must have the same names, and values of the same kinds. Either side may add null. */
type Agrees<T, U, A = Kind<NonNullable<T>>, B = Kind<NonNullable<U>>> = [A] extends [never]
  ? true
  : [B] extends [never]
    ? true
    : [A, B] extends [Record<string, unknown>, Record<string, unknown>]
      ? { [K in keyof A | keyof B]: K extends keyof A & keyof B ? Agrees<A[K], B[K]> : false }[keyof A | keyof B]
      : [A, B] extends [readonly (infer E)[], readonly (infer F)[]]
        ? Agrees<E, F>
        : Related<A, B>;

type Agreeing<T, U> = Query<U> & (false extends Agrees<T, U> ? { readonly sidesMustAgree: T } : unknown);

type Either<T, U> = [U] extends [T]
  ? T
  : [T] extends [U]
    ? U
    : [T, U] extends [Record<string, unknown>, Record<string, unknown>]
      ? { [K in keyof T]: Either<T[K], U[K & keyof U]> }
      : T | U;

type Items<E> = Expression<readonly E[] | null | undefined> | Query<E>;

/** The operators that bring in the rows of another query or of a collection. */
export abstract class QueryCombinations<T> extends QueryResults<T> {
  /** @internal */
  protected abstract followedBy<R>(step: StepRecorder): Query<R>;

  /**
   * A result for each pair of rows that passes, for rows that no navigation connects.
   *
   * @example db.boats.join(db.races, (b, r) => r.winner.eq(b.name), (b, r) => ({ boat: b, year: r.year }))
   */
  join<U, R>(
    other: Query<U>,
    on: (row: ExpressionOf<T>, other: ExpressionOf<U>) => Condition,
    result: (row: ExpressionOf<T>, other: ExpressionOf<U>) => R,
  ): Query<Projected<R>> {
    return this.followedBy((element) => joinStep(element, 'join', other, on, result));
  }

  /** As `join`, but a row without a partner is kept, and paired with null. */
  leftJoin<U, R>(
    other: Query<U>,
    on: (row: ExpressionOf<T>, other: ExpressionOf<U>) => Condition,
    result: (row: ExpressionOf<T>, other: ExpressionOf<U | null>) => R,
  ): Query<Projected<R>> {
    return this.followedBy((element) => joinStep(element, 'leftJoin', other, on, result));
  }

  /** The elements of each row's collection or array, as `flatMap` gives them. */
  selectMany<E>(collection: (row: ExpressionOf<T>) => Items<E>): Query<E>;
  /**
   * A result for each row and each element of its collection.
   *
   * @example db.boats.selectMany((b) => b.sails, (b, s) => ({ boat: b.name, area: s.area }))
   */
  selectMany<E, R>(
    collection: (row: ExpressionOf<T>) => Items<E>,
    result: (row: ExpressionOf<T>, element: ExpressionOf<E>) => R,
  ): Query<Projected<R>>;
  selectMany(collection: unknown, result?: unknown): unknown {
    return this.followedBy((element) => selectManyStep(element, collection, result));
  }

  /**
   * The rows that either query has, once each.
   *
   * @example db.boats.select((b) => b.name).union(db.sailors.select((s) => s.name))
   */
  union<U>(other: Agreeing<T, U>): Query<Either<T, U>> {
    return this.followedBy((element) => setStep(element, 'union', other));
  }

  /** These rows and then the other query's, with their repeats. */
  unionAll<U>(other: Agreeing<T, U>): Query<Either<T, U>> {
    return this.followedBy((element) => setStep(element, 'unionAll', other));
  }

  /** The rows that both queries have, once each. */
  intersect<U>(other: Agreeing<T, U>): Query<T> {
    return this.followedBy((element) => setStep(element, 'intersect', other));
  }

  /** The rows that the other query does not have, once each. */
  except<U>(other: Agreeing<T, U>): Query<T> {
    return this.followedBy((element) => setStep(element, 'except', other));
  }
}
