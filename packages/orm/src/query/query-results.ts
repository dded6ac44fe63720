import type { Average, Computed, ExpressionOf, Numeric, Projected } from '@keelson/model';
import type { OperationOptions } from '@keelson/postgres';
import type { QueryDefinition } from './definition/query-definition';
import type { BulkOptions, DeleteOptions, ReturningOptions } from './execution/bulk';
import { type NumberedPage, type NumberedPageOptions, readNumberedPage } from './execution/numbered-page';
import { checkOptions } from './execution/options';
import { type Page, type PageOptions, readPage } from './execution/page';
import {
  type OneRow,
  readAggregate,
  readAll,
  readAny,
  readOne,
  readStream,
  type StreamOptions,
  sqlOf,
} from './execution/reads';
import type { Aggregate } from './expressions/operator-names';
import { selectStep, whereNotStep, whereStep } from './expressions/steps';
import type { Assignments, Filter, Selector } from './query-types';
import { writeBulkByRules } from './write-rules/bulk-rules';

/** A finisher takes an optional callback, then optional options. */
type Arguments<Callback> = [options?: OperationOptions] | [callback: Callback, options?: OperationOptions];

type Changes<T, A> = Assignments<T> | ((row: ExpressionOf<T>) => A & Record<Exclude<keyof A, keyof T>, never>);

/** The ways to run a query. `Query` adds the operators that build one. */
export abstract class QueryResults<T> {
  /** @internal */
  protected readonly definition: QueryDefinition;

  /** @internal */
  constructor(definition: QueryDefinition) {
    this.definition = definition;
  }

  /** All the results. */
  toArray(options?: OperationOptions): Promise<T[]> {
    return readAll(this.definition, options) as Promise<T[]>;
  }

  /** The first result, by key where no order is given. Throws if there is none. */
  first(...args: Arguments<Filter<T>>): Promise<T> {
    return this.#one('first', args) as Promise<T>;
  }

  /** The first result, or null. */
  firstOrNull(...args: Arguments<Filter<T>>): Promise<T | null> {
    return this.#one('firstOrNull', args) as Promise<T | null>;
  }

  /** The only result. Throws if there is none, or more than one. */
  single(...args: Arguments<Filter<T>>): Promise<T> {
    return this.#one('single', args) as Promise<T>;
  }

  /** The only result, or null. Throws if there is more than one. */
  singleOrNull(...args: Arguments<Filter<T>>): Promise<T | null> {
    return this.#one('singleOrNull', args) as Promise<T | null>;
  }

  /** Whether there is a row, or one that passes. */
  async any(...args: Arguments<Filter<T>>): Promise<boolean> {
    return readAny(...this.#split('any', args, whereStep));
  }

  /** Whether every row passes; true of none. */
  async all(filter: Filter<T>, options?: OperationOptions): Promise<boolean> {
    return !(await readAny(...this.#split('all', [filter, options], whereNotStep)));
  }

  /** The number of rows, or of those that pass. */
  count(...args: Arguments<Filter<T>>): Promise<number> {
    return this.#aggregate('count', args) as Promise<number>;
  }

  /** The total; zero for no rows. A total of whole numbers that a `number` cannot hold exactly is an error. */
  sum<V extends Numeric = T & Numeric>(...args: Arguments<Selector<T, V>>): Promise<Computed<V>> {
    return this.#aggregate('sum', args) as Promise<Computed<V>>;
  }

  /** The mean, or null for no rows. That of bigints or decimals is a `Decimal`. */
  average<V extends Numeric = T & Numeric>(...args: Arguments<Selector<T, V>>): Promise<Average<V> | null> {
    return this.#aggregate('average', args) as Promise<Average<V> | null>;
  }

  /** The least value, or null for no rows. */
  min<V = T>(...args: Arguments<Selector<T, V>>): Promise<NonNullable<V> | null> {
    return this.#aggregate('min', args) as Promise<NonNullable<V> | null>;
  }

  /** The greatest value, or null for no rows. */
  max<V = T>(...args: Arguments<Selector<T, V>>): Promise<NonNullable<V> | null> {
    return this.#aggregate('max', args) as Promise<NonNullable<V> | null>;
  }

  /**
   * One page, found by its place in the order, so that it costs the same however deep it is.
   *
   * @example const next = await db.boats.orderBy((b) => b.name).page({ size: 20, after: first.nextCursor });
   */
  page(options: PageOptions): Promise<Page<T>> {
    return readPage(this.definition, options) as Promise<Page<T>>;
  }

  /**
   * One page by its number, from 1, with the number of rows on all pages. A deep page costs more than the first.
   *
   * @example const { items, total } = await db.boats.orderBy('name').pageByNumber({ number: 3, size: 20 });
   */
  pageByNumber(options: NumberedPageOptions): Promise<NumberedPage<T>> {
    return readNumberedPage(this.definition, options) as Promise<NumberedPage<T>>;
  }

  /** Reads through a cursor in constant memory. The results are not tracked, unless `asTracking` says so. */
  stream(options?: StreamOptions): AsyncIterableIterator<T> {
    return readStream(this.definition, options) as AsyncIterableIterator<T>;
  }

  /**
   * Changes the rows at once, in one statement, and gives their number. Tracked entities are not told.
   *
   * @example await db.sails.where({ boatId }).executeUpdate((s) => ({ area: s.area.add(1) }));
   */
  executeUpdate<A extends Assignments<T>>(
    changes: Changes<T, A>,
    options?: BulkOptions & { returning?: undefined },
  ): Promise<number>;
  /**
   * Changes the rows at once, and gives something of each as it then is.
   *
   * @example const ids = await db.jobs.where({ state: 'new' }).executeUpdate({ state: 'taken' }, { returning: (j) => j.id });
   */
  executeUpdate<A extends Assignments<T>, R>(
    changes: Changes<T, A>,
    options: ReturningOptions<T, R>,
  ): Promise<Projected<R>[]>;
  executeUpdate(changes: unknown, options?: BulkOptions): Promise<unknown> {
    return writeBulkByRules(this.definition, 'executeUpdate', changes, options);
  }

  /** Deletes the rows at once, in one statement, and gives their number. Tracked entities are not told. */
  executeDelete(options?: DeleteOptions & { returning?: undefined }): Promise<number>;
  /** Deletes the rows at once, and gives something of each. */
  executeDelete<R>(options: ReturningOptions<T, R> & DeleteOptions): Promise<Projected<R>[]>;
  executeDelete(options?: DeleteOptions): Promise<unknown> {
    return writeBulkByRules(this.definition, 'executeDelete', undefined, options);
  }

  /** The statements that `toArray` would send, with placeholders for values. It needs no connection. */
  toSql(): string {
    return sqlOf(this.definition);
  }

  async #one(op: OneRow, args: readonly unknown[]): Promise<unknown> {
    const [definition, options] = this.#split(op, args, whereStep);
    return readOne(definition, op, options);
  }

  async #aggregate(op: Aggregate, args: readonly unknown[]): Promise<unknown> {
    const [definition, options] = this.#split(op, args, op === 'count' ? whereStep : selectStep);
    return readAggregate(definition, op, options);
  }

  #split(
    op: string,
    args: readonly unknown[],
    step: typeof whereStep,
  ): [QueryDefinition, OperationOptions | undefined] {
    const hasCallback = args.length > 1 || typeof args[0] === 'function';
    const options = args[hasCallback ? 1 : 0] as OperationOptions | undefined;
    checkOptions(op, options);
    return [hasCallback ? this.definition.withStep((element) => step(element, args[0], op)) : this.definition, options];
  }
}
