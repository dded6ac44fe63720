import type { QueryExecutor } from 'kysely';
import type {
  Bound,
  Call,
  ExecuteOptions,
  Executor,
  OperationOptions,
  PipelineResult,
  RowOf,
  Statement,
  StatementResult,
} from '../contracts/session';
import { type Channel, callOf, Request } from '../protocol/request';
import type { Settings } from '../settings/settings';
import type { CursorQuery } from '../streaming/cursor';
import { sqlBuilder } from './dialect';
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
    return new KyselyExecutor(sqlBuilder.getExecutor().withConnectionProvider(driver), driver.settings);
  }

  /** An executor whose statements all go to one transaction or connection. */
  on(channel: Channel): KyselyExecutor {
    return new KyselyExecutor(this.executor, this.settings, channel);
  }

  execute<S extends Statement | string>(
    statement: S,
    parameters?: readonly Bound[],
    options?: ExecuteOptions,
  ): Promise<StatementResult<RowOf<S>>> {
    return this.#run(this.#trip('statement', [callOf(statement, parameters)], options), 0);
  }

  async executeScript(sql: string, options?: OperationOptions): Promise<void> {
    await this.#run(this.#trip('script', [callOf(sql)], options), 0);
  }

  async pipeline<S extends Statement>(
    calls: readonly Call<S>[],
    options?: ExecuteOptions,
  ): Promise<PipelineResult<RowOf<S>>> {
    const trip = this.#trip('statement', calls, options);
    const results: StatementResult<RowOf<S>>[] = [];
    for (const outcome of await Promise.allSettled(calls.map((_, position) => this.#run<RowOf<S>>(trip, position)))) {
      if (outcome.status === 'rejected') return { results, failure: outcome.reason };
      results.push(outcome.value);
    }
    return { results };
  }

  async *stream<Row>(call: Call, options: CursorQuery['options']): AsyncIterable<Row[]> {
    const query = new StreamedQuery({ call, options, settings: this.settings, wantsColumns: false });
    for await (const { rows } of this.executor.stream<Row>(query, options.batchSize ?? 0)) yield rows;
  }

  #trip(kind: Request['kind'], calls: readonly Call[], options: ExecuteOptions | undefined): Trip {
    const request = new Request(kind, calls, options);
    request.settings = this.settings;
    return { request, channel: this.channel };
  }

  #run<Row>(trip: Trip, position: number): Promise<StatementResult<Row>> {
    // With no plugins, Kysely hands on the connection's result as it is.
    return this.executor.executeQuery<Row>(new TripQuery(trip, position)) as Promise<StatementResult<Row>>;
  }
}
