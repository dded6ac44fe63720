import { Kysely } from 'kysely';
import type {
  Bound,
  Call,
  ExecuteOptions,
  Executor,
  OperationOptions,
  Parameter,
  PipelineResult,
  RowOf,
  Session,
  Statement,
  StatementResult,
  TransactionOptions,
} from '../contracts/session';
import { checkSessionOptions, type SessionOptions } from '../contracts/session-options';
import { KeelsonDialect } from '../dialect/dialect';
import { SessionDriver } from '../dialect/driver';
import { KyselyExecutor } from '../dialect/kysely-executor';
import { TransactionError } from '../errors/database-error';
import { Lease } from '../pools/lease';
import { describeAddress } from '../protocol/address';
import { callOf } from '../protocol/request';
import { createDatabase, dropDatabase } from '../routing/administration';
import { Settings } from '../settings/settings';
import type { Gatherings } from '../transactions/gathering';
import { withRetry } from '../transactions/retry';
import { Scope, type ScopeOptions } from '../transactions/scope';
import { holdConnection } from './held-connection';

/** Makes a session. Nothing is looked up or opened until it is used. */
export function openSession(options: SessionOptions = {}, settings = options.settings): Session {
  checkSessionOptions(options);
  return new PostgresSession(options, Settings.from(settings));
}

class PostgresSession implements Session {
  readonly #driver: SessionDriver;
  readonly #executor: KyselyExecutor;
  #kysely: Kysely<unknown> | undefined;

  constructor(
    private readonly options: SessionOptions,
    settings: Settings,
  ) {
    this.#driver = new SessionDriver(options, settings);
    this.#executor = KyselyExecutor.of(this.#driver);
  }

  get inTransaction(): boolean {
    return this.#driver.scope?.isOpen === true;
  }

  get sensitiveLogging(): boolean {
    return this.options.sensitiveLogging === true;
  }

  get maxConnections(): number {
    return this.#driver.router.primary.size;
  }

  get isEmbedded(): boolean {
    return this.#driver.router.primary.address.host === undefined;
  }

  get kysely(): Kysely<unknown> {
    this.#kysely ??= new Kysely({ dialect: new KeelsonDialect(this.#driver) });
    return this.#kysely;
  }

  execute<S extends Statement | string>(
    statement: S,
    parameters?: readonly Bound[],
    options?: ExecuteOptions,
  ): Promise<StatementResult<RowOf<S>>> {
    return this.#executor.execute(statement, parameters, options);
  }

  pipeline<S extends Statement>(
    calls: readonly Call<S>[],
    options?: ExecuteOptions,
  ): Promise<PipelineResult<RowOf<S>>> {
    return this.#executor.pipeline(calls, options);
  }

  executeScript(sql: string, options?: OperationOptions): Promise<void> {
    return this.#executor.executeScript(sql, options);
  }

  stream<S extends Statement>(
    statement: S,
    parameters: readonly Parameter[],
    options: ExecuteOptions & { readonly batchSize?: number } = {},
  ): AsyncIterable<RowOf<S>[]> {
    return this.#executor.stream(callOf(statement, parameters), options);
  }

  transaction<T>(work: () => Promise<T>, options: TransactionOptions = {}, connects = 'first'): Promise<T> {
    return this.#inScope({ ...copyOf(options), connectsLate: connects === 'whenNeeded' }, (scope) =>
      this.#driver.enter(scope, work),
    );
  }

  atomically<T>(work: (executor: Executor) => Promise<T>, options: ScopeOptions = {}): Promise<T> {
    return this.#inScope({ ...copyOf(options), intent: options.intent, mayCommitInSql: true }, (scope) =>
      work(this.#executor.on(scope)),
    );
  }

  gather<Item>(kind: object, item: Item, run: (items: Item[]) => void): void {
    this.#driver.gatherings.add(this.#driver.scope, kind, item, run);
  }

  async withConnection<T>(work: (executor: Executor) => Promise<T>): Promise<T> {
    this.#refuseTransaction('This operation needs a connection of its own');
    const { router } = this.#driver;
    return holdConnection(new Lease(router.primary, router), (channel) => work(this.#executor.on(channel)));
  }

  join(host: Session): boolean {
    return this.#driver.join((host as PostgresSession).#driver);
  }

  onRollback(undo: () => void): void {
    this.#driver.scope?.onRollback(undo);
  }

  async createDatabase(): Promise<boolean> {
    // A transaction is proof that the database exists.
    return !this.inTransaction && createDatabase(this.#driver.router.primary, this.options);
  }

  async dropDatabase(): Promise<boolean> {
    this.#refuseTransaction('Dropping a database ends every connection to it');
    return dropDatabase(this.#driver.router.primary, this.options);
  }

  describe(): string {
    return describeAddress(this.#driver.router.primary.address);
  }

  dispose(): Promise<void> {
    return this.#driver.dispose();
  }

  async #inScope<T>(options: ScopeOptions, work: (scope: Scope) => Promise<T>): Promise<T> {
    const { gatherings } = this.#driver;
    gatherings.flush();
    const outer = this.#driver.scope;
    // Only the outermost transaction retries: a conflict is a matter of its snapshot and its locks.
    if (outer) return complete(await outer.nest(options), work, gatherings);
    const attempt = async (lease: Lease): Promise<T> => {
      try {
        return await complete(await Scope.begin(lease, options), work, gatherings);
      } finally {
        lease.release();
      }
    };
    return withRetry(options, () => this.#driver.router.route(options.intent, attempt));
  }

  #refuseTransaction(reason: string): void {
    if (this.inTransaction) throw new TransactionError(`${reason}, so it cannot run inside a transaction.`);
  }
}

/** Not a spread, which would lose the `signal` of an AbortController or a Request that is passed as the options. */
function copyOf({ isolationLevel, readOnly, retry, signal, timeout }: TransactionOptions): TransactionOptions {
  return { isolationLevel, readOnly, retry, signal, timeout };
}

async function complete<T>(scope: Scope, work: (scope: Scope) => Promise<T>, gatherings: Gatherings): Promise<T> {
  try {
    const result = await work(scope);
    gatherings.flush();
    await scope.commit();
    return result;
  } catch (error) {
    await scope.rollBack();
    throw error;
  }
}
