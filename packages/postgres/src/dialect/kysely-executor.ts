import { DefaultQueryExecutor, type QueryExecutor } from 'kysely';
import type {
  Bound,
  Call,
  ExecuteOptions,
  Executor,
  OperationOptions,
  PipelineResult,
  RawRow,
  Statement,
  StatementResult,
} from '../contracts/session';
import { type Channel, callOf, Request } from '../protocol/request';
import type { Settings } from '../settings/settings';
import type { CursorQuery } from '../streaming/cursor';
import { KeelsonDialect } from './dialect';
import type { SessionDriver } from './driver';
import { StreamedQuery, type Trip, TripQuery } from './raw-rows-query';

/** Runs Keelson's own statements as `db.kysely` runs a user's: through Kysely's executor and the dialect's driver. */
export class KyselyExecutor implements Executor {
  private constructor(
    private readonly executor: QueryExecutor,
    private readonly settings: Settings,
    private readonly channel?: Channel,
  ) {}

  static of(driver: SessionDriver): KyselyExecutor {
    const dialect = new KeelsonDialect(driver);
    const executor = new DefaultQueryExecutor(dialect.createQueryCompiler(), dialect.createAdapter(), driver);
    return new KyselyExecutor(executor, driver.settings);
  }

  /** An executor whose statements all go to one transaction or connection. */
  on(channel: Channel): KyselyExecutor {
    return new KyselyExecutor(this.executor, this.settings, channel);
  }

  execute(
    statement: Statement | string,
    parameters?: readonly Bound[],
    options?: ExecuteOptions,
  ): Promise<StatementResult> {
    return this.#run(this.#trip('statement', [callOf(statement, parameters)], options), 0);
  }

  async executeScript(sql: string, options?: OperationOptions): Promise<void> {
    await this.#run(this.#trip('script', [callOf(sql)], options), 0);
  }

  async pipeline(calls: readonly Call[], options?: ExecuteOptions): Promise<PipelineResult> {
    const trip = this.#trip('statement', calls, options);
    const results: StatementResult[] = [];
    for (const outcome of await Promise.allSettled(calls.map((_, position) => this.#run(trip, position)))) {
      if (outcome.status === 'rejected') return { results, failure: outcome.reason };
      results.push(outcome.value);
    }
    return { results };
  }

  async *stream(call: Call, options: CursorQuery['options']): AsyncIterable<RawRow[]> {
    const query = new StreamedQuery({ call, options, settings: this.settings, wantsColumns: false });
    for await (const { rows } of this.executor.stream<RawRow>(query, options.batchSize ?? 0)) yield rows;
  }

  #trip(kind: Request['kind'], calls: readonly Call[], options: ExecuteOptions | undefined): Trip {
    const request = new Request(kind, calls, options);
    request.settings = this.settings;
    return { request, channel: this.channel };
  }

  #run(trip: Trip, position: number): Promise<StatementResult> {
    // With no plugins, Kysely hands on the connection's result as it is.
    return this.executor.executeQuery<RawRow>(new TripQuery(trip, position)) as Promise<StatementResult>;
  }
}
