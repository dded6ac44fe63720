import type { ConventionsBuilder, EntityClass, Model, ModelBuilder } from '@keelson/model';
import { type OperationOptions, TransactionError, type TransactionOptions } from '@keelson/postgres';
import type { Kysely } from 'kysely';
import { TrackingError } from '../errors/tracking-error';
import { ChangeTracker } from '../inspection/change-tracker';
import { type EntityEntry, entryFor } from '../inspection/entity-entry';
import { loadAll } from '../inspection/load-all';
import type { JsonOf } from '../json/json-types';
import { toJson } from '../json/writing/to-json';
import { runSql } from '../query/raw-sql';
import type { SavedChange } from '../saving/saved-change';
import { type Intent, trackGraphs } from '../tracking/operations/track-graphs';
import { Database } from './database';
import { DbSet } from './db-set';
import { LazyServices } from './lazy-services';
import type { DbContextOptions } from './options';

/**
 * A model, and one unit of work on its database. Make one for each request: it costs next to nothing.
 *
 * @example
 * class Marina extends DbContext {
 *   boats = this.set(Boat);
 * }
 * await using db = new Marina({ connection: process.env.DATABASE_URL });
 */
export class DbContext {
  readonly #services: LazyServices;
  #database: Database | undefined;
  #changeTracker: ChangeTracker | undefined;

  constructor(options: DbContextOptions = {}) {
    this.#services = new LazyServices(this, options);
  }

  /** Chooses member types, naming and conventions. It runs once for each context class. */
  protected configureConventions(_conventions: ConventionsBuilder): void {}

  /** Configures the model, over conventions and decorators. All instances of a context class share the one model. */
  protected onModelCreating(_model: ModelBuilder): void {}

  /** Runs before each save, with the entries that are about to be written. What it changes is saved with them. */
  protected onSavingChanges?(entries: readonly EntityEntry[]): void | Promise<void>;

  /** Runs after each save that wrote something, when generated values are in place. */
  protected onSavedChanges?(changes: readonly SavedChange[]): void | Promise<void>;

  /**
   * The set of a class. Held in a field of the context, it puts the class in the model and names its table.
   * For a class that joins several relationships, `table` says which is meant.
   */
  set<T extends object>(entityClass: EntityClass<T>, table?: string): DbSet<T> {
    return new DbSet(this.#services, entityClass, table);
  }

  /** The finished model. It needs no connection. */
  get model(): Model {
    return this.#services.model;
  }

  /** Creates, migrates and drops the database. */
  get database(): Database {
    this.#database ??= new Database(this.#services, this.#services.options);
    return this.#database;
  }

  /** Kysely on this context's connection, within its current transaction. Name tables with `withTables`. */
  get kysely(): Kysely<unknown> {
    return this.#services.session.kysely;
  }

  /**
   * Runs SQL of your own, within the current transaction, and gives its rows. Placeholders are bound.
   *
   * @example const rows = await db.sql<{ name: string }>`select name from boats where length > ${10}`;
   */
  sql<Row = Record<string, unknown>>(strings: TemplateStringsArray, ...values: unknown[]): Promise<Row[]> {
    return runSql(this.#services, strings, values);
  }

  /** The entities that this context tracks. */
  get changeTracker(): ChangeTracker {
    this.#changeTracker ??= new ChangeTracker(this.#services);
    return this.#changeTracker;
  }

  /** What the context knows of an entity. Asking does not start to track it. */
  entry<T extends object>(entity: T): EntityEntry<T> {
    return entryFor(this.#services, entity);
  }

  /** Has the next save insert an instance, and all that it reaches that is not tracked. A set takes plain objects too. */
  add<T extends object>(entity: T): T {
    return this.#track([entity], 'add')[0] as T;
  }

  /** As `add`, for each of them. */
  addRange<T extends object>(entities: Iterable<T>): T[] {
    return this.#track(entities, 'add');
  }

  /** Tracks a graph as it is stored. Entities without a key are added. */
  attach<T extends object>(entity: T): T {
    return this.#track([entity], 'attach')[0] as T;
  }

  /** As `attach`, for each of them. */
  attachRange<T extends object>(entities: Iterable<T>): T[] {
    return this.#track(entities, 'attach');
  }

  /** Tracks a graph, and has the next save write all its columns. Entities without a key are added. */
  update<T extends object>(entity: T): T {
    return this.#track([entity], 'update')[0] as T;
  }

  /** As `update`, for each of them. */
  updateRange<T extends object>(entities: Iterable<T>): T[] {
    return this.#track(entities, 'update');
  }

  /** Has the next save delete an entity, or forgets one that was only added. */
  remove<T extends object>(entity: T): T {
    return this.#track([entity], 'remove')[0] as T;
  }

  /** As `remove`, for each of them. */
  removeRange<T extends object>(entities: Iterable<T>): T[] {
    return this.#track(entities, 'remove');
  }

  /**
   * Loads one navigation for all the entities, in one statement. What a tracked entity leads to is tracked too.
   *
   * @example
   * await db.load(boats, (b) => b.sails);
   */
  async load<T extends object>(
    entities: Iterable<T>,
    navigation: ((entity: T) => object | null | undefined) | (keyof T & string),
    options?: OperationOptions,
  ): Promise<void> {
    return loadAll(this.#services, entities, navigation, options);
  }

  /** Writes every pending change, or none, and gives the number of entities written. */
  saveChanges(options?: OperationOptions): Promise<number> {
    return this.#services.unitOfWork.save(options, {
      before: this.onSavingChanges?.bind(this),
      after: this.onSavedChanges?.bind(this),
    });
  }

  /** Runs `work` in a transaction, or in a savepoint within one. It commits when `work` resolves. */
  async transaction<T>(work: () => Promise<T>, options?: TransactionOptions): Promise<T> {
    return this.#services.unitOfWork.transaction(work, options);
  }

  /**
   * Joins the transaction that another context is in, until that ends.
   *
   * @example
   * await shop.transaction(async () => {
   *   await using ledger = new Ledger();
   *   ledger.useTransaction(shop);
   * });
   */
  useTransaction(other: DbContext): void {
    if (!(#services in Object(other))) throw new TransactionError('useTransaction() takes the context to join.');
    const { session, tracker } = this.#services;
    if (!session.join(other.#services.session) || tracker.entries.length === 0) return;
    throw new TrackingError(
      'The transaction is being retried, and this context still holds the changes of the last attempt, which would be ' +
        'saved twice. Make the context inside the callback.',
    );
  }

  /**
   * A copy that `JSON.stringify` can take, and `merge` can take back. It has no hidden member, and only the
   * navigations that were included, loaded, merged or added.
   *
   * @example response.json(db.toJson(await db.projects.include('tasks').toArray()));
   */
  toJson<T>(value: T): JsonOf<T> {
    return toJson(this.#services.model, this.#services.tracker, value) as JsonOf<T>;
  }

  /** Ends the context. Changes that were not saved are dropped. */
  dispose(): Promise<void> {
    return this.#services.dispose();
  }

  /** Lets `await using` end the context. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  #track<T extends object>(entities: Iterable<T>, intent: Intent): T[] {
    return trackGraphs(this.#services, entities, undefined, intent) as T[];
  }
}
