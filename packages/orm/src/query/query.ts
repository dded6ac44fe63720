import type { EntityClass, ExpressionOf, Grouping, Projected, SortDirection } from '@keelson/model';
import type { ContextServices } from '../services/context-services';
import { QueryDefinition, type QuerySettings, type StepRecorder } from './definition/query-definition';
import { QueryError } from './errors/query-error';
import { includeStep, type TreeOptions, thenIncludeStep, treeStep } from './expressions/navigation-steps';
import type { Node } from './expressions/nodes';
import * as steps from './expressions/steps';
import { AS_SEQUENCE } from './expressions/subquery';
import { QueryCombinations } from './query-combinations';
import type {
  Filter,
  IncludePath,
  Joined,
  LastInclude,
  Loaded,
  ObjectFilter,
  Refinement,
  Selector,
  SortName,
  Target,
} from './query-types';

/** What `forUpdate` does about a row that another transaction has locked. By default it waits. */
export interface LockOptions {
  /** Leaves the row out. */
  readonly skipLocked?: boolean;
  /** Fails at once. */
  readonly noWait?: boolean;
}

// A query with includes must be usable as one without, which the compiler cannot prove through the expression types.
// biome-ignore-start lint/suspicious/noTsIgnore: only the last line of the JSDoc reaches the declaration files
/**
 * A query that has not been run. Each operator gives a new one. Callbacks are run each time that the query is, on
 * expressions and not on entities, and must have no side effects.
 * @ts-ignore The variance is declared and not checked. */
export class Query<out T, out Last extends LastInclude = LastInclude> extends QueryCombinations<T> {
  // biome-ignore-end lint/suspicious/noTsIgnore: see above
  /** @internal */
  constructor(services: ContextServices, source: EntityClass | QueryDefinition) {
    super(typeof source === 'function' || !source ? new QueryDefinition(services, source) : source);
  }

  /**
   * Keeps the rows that pass.
   *
   * @example db.boats.where((b) => b.name.startsWith('T').and(b.sails.any()))
   * @example db.boats.where({ name: 'Tern' })
   */
  where(filter: Filter<T> | ObjectFilter<T>): Query<T, Last> {
    return this.#then((element) => steps.whereStep(element, filter));
  }

  /**
   * Sorts, with nulls last, in place of any earlier order. A name that is not a member's is refused.
   *
   * @example db.boats.orderBy(request.query.sort, request.query.direction)
   */
  orderBy<Name extends string = never>(
    key: Selector<T> | SortName<T, Name>,
    direction?: SortDirection,
  ): Query<T, Last> {
    return this.#then((element) => steps.orderStep(element, 'orderBy', key, direction));
  }

  /** Sorts from high to low, with nulls first. */
  orderByDescending<Name extends string = never>(key: Selector<T> | SortName<T, Name>): Query<T, Last> {
    return this.#then((element) => steps.orderStep(element, 'orderByDescending', key));
  }

  /** Sorts ties. */
  thenBy<Name extends string = never>(key: Selector<T> | SortName<T, Name>, direction?: SortDirection): Query<T, Last> {
    return this.#then((element) => steps.orderStep(element, 'thenBy', key, direction));
  }

  /** Sorts ties from high to low. */
  thenByDescending<Name extends string = never>(key: Selector<T> | SortName<T, Name>): Query<T, Last> {
    return this.#then((element) => steps.orderStep(element, 'thenByDescending', key));
  }

  /** Leaves out the first rows. The key breaks ties in the order. */
  skip(count: number): Query<T, Last> {
    return this.#then((element) => steps.pagingStep(element, 'skip', count));
  }

  /** Keeps at most so many rows. The key breaks ties in the order. */
  take(count: number): Query<T, Last> {
    return this.#then((element) => steps.pagingStep(element, 'take', count));
  }

  /**
   * Makes something else of each row: a value, an entity, a collection, or an object of those.
   *
   * @example db.boats.select((b) => ({ name: b.name, areas: b.sails.select((s) => s.area) }))
   */
  select<R>(projection: (row: ExpressionOf<T>) => R): Query<Projected<R>> {
    return this.#then((element) => steps.selectStep(element, projection));
  }

  /** Drops repeats. */
  distinct(): Query<T> {
    return this.#then(steps.distinctStep);
  }

  /**
   * Gathers the rows that have the same key.
   *
   * @example db.sails.groupBy((s) => s.boatId).select((g) => ({ boatId: g.key, area: g.sum((s) => s.area) }))
   */
  groupBy<K>(key: (row: ExpressionOf<T>) => K): Query<Grouping<Projected<K>, T>> {
    return this.#then((element) => steps.groupStep(element, key));
  }

  /** Keeps the entities of a derived class. */
  ofType<D extends object>(derived: EntityClass<D>): Query<D extends T ? D : D & T> {
    return this.#then((element) => steps.ofTypeStep(element, derived));
  }

  /**
   * Loads a navigation too. It never changes which rows the query gives.
   *
   * @example db.boats.include((b) => b.sails, (sails) => sails.orderBy((s) => s.area).take(3))
   */
  include<V, Path = unknown>(
    navigation: IncludePath<T, Path, V>,
    refine?: Refinement<V>,
  ): Query<Loaded<T, Path>, LastInclude<Path, Target<V>>>;
  /** Loads the navigations along a path such as `'sails.maker'`, or a deferred member. It is checked when the query runs. */
  include(path: string): Query<T>;
  include(navigation: unknown, refine?: unknown): unknown {
    return this.#then((element) => includeStep(element, [], navigation, refine));
  }

  /** Loads a navigation of what was included last. */
  thenInclude<V, Path = unknown>(
    navigation: IncludePath<Last['entity'], Path, V>,
    refine?: Refinement<V>,
  ): Query<Loaded<T, Joined<Last['path'], Path>>, LastInclude<Joined<Last['path'], Path>, Target<V>>> {
    return this.#then((element, earlier) => thenIncludeStep(element, earlier, navigation, refine));
  }

  /**
   * The parents of these rows, their parents and so on, nearest first. Each comes once, even in a cycle.
   *
   * @example db.folders.where({ id }).ancestors((f) => f.parent)
   */
  ancestors<V>(navigation: Selector<T, V>, options: TreeOptions = {}): Query<Target<V>> {
    return this.#then((element) => treeStep(element, 'ancestors', navigation, options));
  }

  /** The children of these rows, their children and so on, nearest first. Each comes once, even in a cycle. */
  descendants<V>(navigation: Selector<T, V>, options: TreeOptions = {}): Query<Target<V>> {
    return this.#then((element) => treeStep(element, 'descendants', navigation, options));
  }

  /** Gives entities that the context does not know: faster, free of cycles, and never saved. */
  asNoTracking(): Query<T, Last> {
    return this.#with({ isTracking: false });
  }

  /** Gives entities that the context tracks, which is the default except for `stream`. */
  asTracking(): Query<T, Last> {
    return this.#with({ isTracking: true });
  }

  /** Loads every collection with a statement of its own, owned and projected ones too. */
  asSplitQuery(): Query<T, Last> {
    return this.#with({ splitting: 'split' });
  }

  /** Loads all in one statement, and so from one snapshot of the database. */
  asSingleQuery(): Query<T, Last> {
    return this.#with({ splitting: 'single' });
  }

  /** Leaves out the query filters with these names, or all of them if it is given none, throughout the query. */
  ignoreQueryFilters(...names: string[]): Query<T, Last> {
    const ignored = this.definition.settings.ignoredFilters;
    return this.#with({ ignoredFilters: names.length === 0 || ignored === 'all' ? 'all' : [...ignored, ...names] });
  }

  /** Locks the set's rows, and not those that are included, until the transaction ends. */
  forUpdate({ skipLocked, noWait }: LockOptions = {}): Query<T, Last> {
    if (skipLocked && noWait) throw new QueryError('invalidValue', 'forUpdate() takes skipLocked or noWait, not both.');
    return this.#with({ lock: skipLocked ? 'skipLocked' : noWait ? 'noWait' : 'wait' });
  }

  /** Lets a replica answer, unless the context is in a transaction or has written. */
  fromReplica(): Query<T, Last> {
    return this.#with({ mayUseReplica: true });
  }

  /** @internal */
  [AS_SEQUENCE](): Node {
    const { lock, ignoredFilters } = this.definition.settings;
    if (lock || ignoredFilters.length > 0) {
      throw new QueryError(
        'unsupported',
        'forUpdate() and ignoreQueryFilters() go on the outer query, not on one that is joined, combined or used as a subquery.',
      );
    }
    return steps.sequenceNode(this.definition.record());
  }

  /** @internal */
  protected override followedBy<R>(step: StepRecorder): Query<R> {
    return this.#then(step);
  }

  #then<R, L extends LastInclude>(step: StepRecorder): Query<R, L> {
    return new Query(this.definition.services, this.definition.withStep(step));
  }

  #with<R, L extends LastInclude>(settings: Partial<QuerySettings>): Query<R, L> {
    return new Query(this.definition.services, this.definition.withSettings(settings));
  }
}
