import type { ConnectionProvider, DatabaseConnection, Driver, TransactionSettings } from 'kysely';
import type { SessionOptions } from '../contracts/session-options';
import { OperationCanceledError, TransactionError } from '../errors/database-error';
import type { Lease } from '../pools/lease';
import { canceledBy } from '../pools/waiting';
import type { Channel, Reply, Request } from '../protocol/request';
import { Router } from '../routing/router';
import type { Settings } from '../settings/settings';
import { type Cursor, type CursorQuery, openCursorIn, openCursorOn, readCursor } from '../streaming/cursor';
import { ambientScope, runInScope } from '../transactions/ambient-scope';
import { Gatherings } from '../transactions/gathering';
import type { Scope } from '../transactions/scope';
import { KyselyConnection } from './kysely-connection';

/**
 * One session's way to the database, as a Kysely driver: into the current transaction, or else to a pool.
 */
export class SessionDriver implements Driver, ConnectionProvider, Channel {
  readonly router: Router;
  readonly gatherings = new Gatherings((scope, work) => {
    if (scope === this.scope) work();
    else if (scope) this.enter(scope, work);
    else runInScope(this, undefined, work);
  });
  #hasHadTransaction = false;
  #isDisposed = false;
  /** The session whose transaction this one has joined, and where in it. */
  #joined: { readonly host: SessionDriver; readonly scope: Scope } | undefined;
  #streams: Set<AsyncGenerator<Reply, void>> | undefined;

  constructor(
    options: SessionOptions,
    readonly settings: Settings,
  ) {
    this.router = new Router(options);
  }

  /** The transaction or savepoint around the calling code. It may have ended. */
  get scope(): Scope | undefined {
    return this.#joinedScope() ?? (this.#hasHadTransaction ? ambientScope(this) : undefined);
  }

  /** Shares the host's current transaction until that ends. Says whether it had shared an earlier attempt of it. */
  join(host: SessionDriver): boolean {
    const { scope } = host;
    if (!scope?.isOpen) {
      throw new TransactionError(
        'useTransaction() needs a context that is in a transaction. Call it inside transaction().',
      );
    }
    if (this.scope?.transaction === scope.transaction) return false;
    if (this.scope?.isOpen) {
      throw new TransactionError('This context is in another transaction. Call useTransaction() outside its own.');
    }
    // Comparing addresses would not do: under another user, the statements would run with the host's rights.
    if (this.router.primary !== host.router.primary) {
      throw new TransactionError('To share a transaction, both contexts need the same connection and pool options.');
    }
    const isRetry = this.#joined?.scope.transaction.options === scope.transaction.options;
    this.#joined = { host, scope };
    this.router.hasWritten = true;
    return isRetry;
  }

  /** Makes `scope` the current one for `work` and all that it starts. */
  enter<T>(scope: Scope, work: () => T): T {
    if (this.#joined?.scope.transaction === scope.transaction) return this.#joined.host.enter(scope, work);
    this.#hasHadTransaction = true;
    return runInScope(this, scope, work);
  }

  /** Runs a request outside any transaction, on the server that its intent allows. */
  run(request: Request): Promise<Reply> {
    return this.router.route(request.intent, (lease) => runAlone(lease, request));
  }

  /** Streams in `within`, or else in the current transaction, or else on a connection of its own. */
  async *stream(query: CursorQuery, within?: Scope): AsyncGenerator<Reply, void> {
    const batches = readCursor(() => this.#openCursor(query, within ?? this.scope));
    this.#streams ??= new Set();
    this.#streams.add(batches);
    const { signal } = query.options;
    // A reader that has stalled asks for no further batch, and would keep the connection and its locks.
    const abandon = (): void => void batches.throw(signal?.reason).catch(() => {});
    signal?.addEventListener('abort', abandon);
    try {
      yield* batches;
    } finally {
      signal?.removeEventListener('abort', abandon);
      this.#streams.delete(batches);
    }
    if (signal?.aborted) throw canceledBy(signal);
    if (this.#isDisposed)
      throw new OperationCanceledError('The context was disposed while this stream was being read.');
  }

  /** Gives back the connections of streams that were left unfinished. */
  async dispose(): Promise<void> {
    if (!this.#streams?.size) return;
    this.#isDisposed = true;
    await Promise.allSettled([...this.#streams].map((batches) => batches.return()));
  }

  /** For Keelson's own statements. They take their place in a queue at once, and leave nothing to release. */
  provideConnection<T>(consumer: (connection: DatabaseConnection) => Promise<T>): Promise<T> {
    return consumer(new KyselyConnection(this));
  }

  async init(): Promise<void> {}

  async acquireConnection(): Promise<DatabaseConnection> {
    return new KyselyConnection(this);
  }

  beginTransaction(connection: KyselyConnection, settings: TransactionSettings): Promise<void> {
    return connection.begin(settings);
  }

  commitTransaction(connection: KyselyConnection): Promise<void> {
    return connection.commit();
  }

  rollbackTransaction(connection: KyselyConnection): Promise<void> {
    return connection.rollBack();
  }

  savepoint(connection: KyselyConnection, name: string): Promise<void> {
    return connection.savepoint(name);
  }

  rollbackToSavepoint(connection: KyselyConnection, name: string): Promise<void> {
    return connection.rollBackTo(name);
  }

  releaseSavepoint(connection: KyselyConnection, name: string): Promise<void> {
    return connection.releaseSavepoint(name);
  }

  releaseConnection(connection: KyselyConnection): Promise<void> {
    return connection.release();
  }

  /** The pools are shared, so they stay open. */
  async destroy(): Promise<void> {}

  #joinedScope(): Scope | undefined {
    if (this.#joined === undefined) return undefined;
    const { host, scope } = this.#joined;
    const around = host.scope;
    return around?.transaction === scope.transaction ? around : scope.isOpen ? scope : undefined;
  }

  #openCursor(query: CursorQuery, home: Scope | undefined): Promise<Cursor> {
    if (!home) return this.router.route(query.options.intent, (lease) => openCursorOn(lease, query));
    // A nested transaction has the turn of the scope around it, so a stream that is read in there uses that one's.
    const channel = (): Scope => {
      const { scope } = this;
      return scope?.isInside(home) ? scope : home;
    };
    return openCursorIn(channel, query);
  }
}

async function runAlone(lease: Lease, request: Request): Promise<Reply> {
  try {
    return await lease.run(request);
  } finally {
    lease.releaseIdle();
  }
}
