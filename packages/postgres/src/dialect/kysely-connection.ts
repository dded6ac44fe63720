import type { CompiledQuery, DatabaseConnection, QueryResult, TransactionSettings } from 'kysely';
import type { Call, ExecuteOptions, IsolationLevel } from '../contracts/session';
import { TransactionError } from '../errors/database-error';
import { Lease } from '../pools/lease';
import { writesRows } from '../protocol/exchange';
import { type Reply, Request } from '../protocol/request';
import { settingsForScript } from '../settings/script-settings';
import { Scope } from '../transactions/scope';
import type { SessionDriver } from './driver';
import { objectRows } from './object-rows';
import { StreamedQuery, TripQuery } from './raw-rows-query';
import { encodeParameters } from './untyped-parameters';

/** What Kysely takes for a connection: the session's current transaction, or else a lease from the primary's pool. */
export class KyselyConnection implements DatabaseConnection {
  readonly #ambient: Scope | undefined;
  #lease: Lease | undefined;
  /** Kysely's own transaction, then its savepoints. */
  readonly #scopes: { readonly scope: Scope; readonly name?: string }[] = [];

  constructor(private readonly driver: SessionDriver) {
    driver.gatherings.flush();
    this.#ambient = driver.scope;
  }

  executeQuery<R>(query: CompiledQuery): Promise<QueryResult<R>> {
    if (query instanceof TripQuery)
      return query.send(this.#scope ?? this.driver) as Promise<QueryResult<unknown>> as Promise<QueryResult<R>>;
    return this.#executeUserQuery(query);
  }

  async *streamQuery<R>(query: CompiledQuery, batchSize?: number): AsyncIterableIterator<QueryResult<R>> {
    if (query instanceof StreamedQuery) {
      return yield* this.driver.stream(query.cursorQuery, this.#scope) as AsyncIterable<QueryResult<never>>;
    }
    const options = { ...intentOf(query), batchSize };
    const cursorQuery = { call: userCall(query), options, settings: this.driver.settings, wantsColumns: true };
    const scope = this.#scope;
    // After `connection()`, the stream has to see what earlier statements did to that connection.
    const isPinned = !scope && this.#lease !== undefined;
    if (isPinned) await this.begin({});
    try {
      for await (const batch of this.driver.stream(cursorQuery, this.#scope)) yield { rows: objectRows<R>(batch) };
    } finally {
      if (isPinned) await (this.#lease?.connection?.status === 'inTransaction' ? this.commit() : this.rollBack());
    }
  }

  async begin({ isolationLevel, accessMode }: TransactionSettings): Promise<void> {
    // Postgres reads only committed data, whichever of the two is asked for.
    const level = isolationLevel === 'read uncommitted' ? 'read committed' : (isolationLevel as IsolationLevel);
    const options = { isolationLevel: level, readOnly: accessMode === 'read only' };
    this.#scopes.push({ scope: await (this.#scope?.nest(options) ?? Scope.begin(this.#ownLease, options)) });
  }

  async commit(): Promise<void> {
    await this.#commitFrom(0);
  }

  async rollBack(): Promise<void> {
    await this.#rollBackFrom(0);
  }

  async savepoint(name: string): Promise<void> {
    this.#scopes.push({ scope: await (this.#scope as Scope).nest({}), name });
  }

  async rollBackTo(name: string): Promise<void> {
    await this.#rollBackFrom(this.#depthOf(name));
    await this.savepoint(name);
  }

  async releaseSavepoint(name: string): Promise<void> {
    await this.#commitFrom(this.#depthOf(name));
  }

  async release(): Promise<void> {
    if (this.#scopes.length > 0) await this.rollBack();
    this.#lease?.releaseIdle();
  }

  get #scope(): Scope | undefined {
    return this.#scopes.at(-1)?.scope ?? this.#ambient;
  }

  get #ownLease(): Lease {
    this.#lease ??= new Lease(this.driver.router.primary, this.driver.router);
    return this.#lease;
  }

  async #executeUserQuery<R>(query: CompiledQuery): Promise<QueryResult<R>> {
    const { settings } = this.driver;
    // As with pg, SQL without parameters may hold several statements.
    const isScript = query.parameters.length === 0;
    const request = new Request(isScript ? 'script' : 'statement', [userCall(query)], intentOf(query));
    request.settings = isScript ? settingsForScript(query.sql, settings) : settings;
    request.wantsColumns = true;
    return resultOf(await (this.#scope ?? this.#ownLease).run(request));
  }

  async #commitFrom(depth: number): Promise<void> {
    try {
      while (this.#scopes.length > depth) {
        await this.#scope?.commit();
        this.#scopes.pop();
      }
    } finally {
      await this.#rollBackFrom(depth);
    }
  }

  async #rollBackFrom(depth: number): Promise<void> {
    for (const { scope } of this.#scopes.splice(depth).reverse()) await scope.rollBack();
  }

  #depthOf(name: string): number {
    const depth = this.#scopes.findLastIndex((entry) => entry.name === name);
    if (depth < 0) throw new TransactionError(`This transaction has no savepoint named '${name}'.`);
    return depth;
  }
}

function userCall({ sql, parameters }: CompiledQuery): Call {
  return { statement: { sql, isUnnamed: true, holdsUserSql: true }, parameters: encodeParameters(parameters) };
}

/** A `with` clause or raw SQL may write. */
function intentOf({ query }: CompiledQuery): ExecuteOptions {
  return { intent: query.kind === 'SelectQueryNode' && !query.with ? 'read' : 'write' };
}

const repeatedColumns = new WeakMap<object, string>();

/** A name that two columns of these rows from Kysely had. The rows hold only the last, as pg's do. */
export function repeatedColumnOf(rows: object): string | undefined {
  return repeatedColumns.get(rows);
}

function resultOf<R>(reply: Reply): QueryResult<R> {
  const rows = objectRows<R>(reply);
  const names = reply.columns?.map(({ name }) => name);
  const repeated = names?.find((name, index) => names.indexOf(name) !== index);
  if (repeated !== undefined) repeatedColumns.set(rows, repeated);
  return writesRows(reply.tag) ? { rows, numAffectedRows: BigInt(reply.rowCount) } : { rows };
}
