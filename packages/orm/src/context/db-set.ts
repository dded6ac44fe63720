import type { EntityClass, EntityType } from '@keelson/model';
import type { OperationOptions } from '@keelson/postgres';
import type { BodyOptions } from '../json/bodies/body-options';
import type { JsonBody } from '../json/json-types';
import { createSchema } from '../json/schemas/create-schema';
import type { BodySchema } from '../json/schemas/standard-schema';
import type { EntityInput } from '../mapping/entity-input';
import { entityTypeOf, isKindOf } from '../mapping/entity-types';
import { type MergeOptions, merge } from '../merging/merge';
import { definitionOfTable, findByKey, fromSql } from '../query/loading';
import { Query } from '../query/query';
import { executeInsert } from '../saving/bulk-insert/execute-insert';
import { type UpsertOptions, upsert } from '../saving/upsert/upsert';
import type { ContextServices } from '../services/context-services';
import { detectChanges } from '../tracking/detection/reconcile';
import { type Intent, trackGraphs } from '../tracking/operations/track-graphs';

/** The entities of one class: a query for all of them, and the place to add and remove them. */
export class DbSet<T extends object> extends Query<T> {
  readonly #services: ContextServices;
  readonly #class: EntityClass<T>;
  readonly #table: string | undefined;

  /** @internal */
  constructor(services: ContextServices, entityClass: EntityClass<T>, table?: string) {
    super(services, table === undefined ? entityClass : definitionOfTable(services, entityClass, table));
    this.#table = table;
    this.#services = services;
    this.#class = entityClass;
  }

  /** @internal */
  static classOf(set: DbSet<object>): EntityClass {
    return set.#class;
  }

  /** @internal Such a set only finds what the model has already. */
  static namesTable(set: DbSet<object>): boolean {
    return set.#table !== undefined;
  }

  get #type(): EntityType {
    return entityTypeOf(this.#services.model, this.#class, this.#table);
  }

  /**
   * The entity with the key, or `null`. One that is tracked is given without a query, and calls in one tick share a
   * statement. Options may follow the key.
   */
  async find(...key: unknown[]): Promise<T | null> {
    const type = this.#type;
    const last = key.length - 1;
    const hasOptions =
      last === type.primaryKey?.properties.length && typeof key[last] === 'object' && key[last] !== null;
    const options = hasOptions ? (key.pop() as OperationOptions) : undefined;
    return findByKey(this.#services, type, key, options) as Promise<T | null>;
  }

  /**
   * A query over your own `select`, which must give the entity's columns. Values are bound, never spliced in.
   *
   * @example
   * db.boats.fromSql`select * from boats where name % ${name}`.take(5);
   */
  fromSql(strings: TemplateStringsArray, ...values: unknown[]): Query<T> {
    return fromSql(this.#services, () => this.#type, strings, values);
  }

  /** The entities of the set that are tracked and not removed. It sends no query. */
  get local(): T[] {
    const { tracker } = this.#services;
    detectChanges(tracker);
    const only = this.#table === undefined ? undefined : this.#type;
    return tracker.entries
      .filter((entry) => only === undefined || isKindOf(entry.layout.type, only))
      .filter((entry) => !entry.isLeaving && entry.entity instanceof this.#class)
      .map((entry) => entry.entity as T);
  }

  /**
   * Has the next save insert an entity, and all that it reaches that is not tracked.
   * Plain objects become instances, at any depth; the instance is returned.
   */
  add(entity: T | EntityInput<T>): T {
    return this.#track([entity], 'add')[0] as T;
  }

  /** As `add`, for each of them. */
  addRange(entities: Iterable<T | EntityInput<T>>): T[] {
    return this.#track(entities, 'add');
  }

  /** Tracks a graph as it is stored. Entities without a key are added. */
  attach(entity: T | EntityInput<T>): T {
    return this.#track([entity], 'attach')[0] as T;
  }

  /** As `attach`, for each of them. */
  attachRange(entities: Iterable<T | EntityInput<T>>): T[] {
    return this.#track(entities, 'attach');
  }

  /** Tracks a graph, and has the next save write all its columns. Entities without a key are added. */
  update(entity: T | EntityInput<T>): T {
    return this.#track([entity], 'update')[0] as T;
  }

  /** As `update`, for each of them. */
  updateRange(entities: Iterable<T | EntityInput<T>>): T[] {
    return this.#track(entities, 'update');
  }

  /** Has the next save delete an entity, or forgets one that was only added. An object with just the key will do. */
  remove(entity: T | EntityInput<T>): T {
    return this.#track([entity], 'remove')[0] as T;
  }

  /** As `remove`, for each of them. */
  removeRange(entities: Iterable<T | EntityInput<T>>): T[] {
    return this.#track(entities, 'remove');
  }

  /**
   * Inserts rows at once, and updates or skips those that exist. The instances get their keys and are not tracked.
   *
   * @example
   * await db.boats.upsert([{ name: 'Tern', length: 9 }], { on: 'name' });
   */
  upsert(entities: Iterable<T | EntityInput<T>>, options?: UpsertOptions<T>): Promise<T[]>;
  /** As for several, with one row. */
  upsert(entity: T | EntityInput<T>, options?: UpsertOptions<T>): Promise<T>;
  async upsert(input: object, options: UpsertOptions<T> = {}): Promise<T | T[]> {
    const many = !(input instanceof this.#class) && Symbol.iterator in Object(input);
    const type = this.#type;
    const entities = await upsert(this.#services, type, many ? (input as Iterable<object>) : [input], options);
    return many ? (entities as T[]) : (entities[0] as T);
  }

  /**
   * Inserts rows as they come, by `COPY`, and gives their number. They are validated and not tracked, and all are stored
   * or none. An error names the row at fault, and has its `rowIndex`.
   *
   * @example
   * await db.boats.executeInsert(readBoats(file));
   */
  async executeInsert(
    rows: Iterable<T | EntityInput<T>> | AsyncIterable<T | EntityInput<T>>,
    options?: OperationOptions,
  ): Promise<number> {
    return executeInsert(this.#services, this.#type, rows, options);
  }

  /**
   * Makes an entity as an untrusted body says: the stored one that has its key, or a new one. The next save writes it.
   * A bad body is a `ValidationError` and a stale one a `ConcurrencyError`, and then nothing has been changed.
   *
   * @example
   * const project = await db.projects.merge(request.body, { include: ['tasks', 'tasks.tags'] });
   * await db.saveChanges();
   */
  async merge(body: unknown, options: MergeOptions<T> = {}): Promise<T> {
    return merge(this.#services, this.#type, body, options) as Promise<T>;
  }

  /**
   * A Standard Schema, with JSON Schema, for the bodies that `merge` takes. It needs no connection.
   *
   * @example
   * const newProject = new App().projects.schema({ for: 'create', include: ['tasks'] });
   * app.post('/projects', sValidator('json', newProject), (c) => save(c.req.valid('json')));
   */
  schema(options: BodyOptions<T> & { readonly for: 'create' | 'update' }): BodySchema<JsonBody<T>, EntityInput<T>> {
    return createSchema(this.#type, options);
  }

  #track(entities: Iterable<object>, intent: Intent): T[] {
    return trackGraphs(this.#services, entities, this.#type, intent) as T[];
  }
}
