import { type CompiledQuery, createQueryId, type QueryId, RawNode } from 'kysely';
import type { Call } from '../contracts/session';
import type { Channel, Reply, Request } from '../protocol/request';
import type { CursorQuery } from '../streaming/cursor';

/** A compiled query of Keelson's own: its values are encoded already, and its rows are wanted as arrays. */
abstract class RawRowsQuery implements CompiledQuery {
  readonly queryId: QueryId = createQueryId();
  readonly sql: string;
  readonly parameters: readonly unknown[];

  constructor({ statement, parameters }: Call) {
    this.sql = statement.sql;
    this.parameters = parameters;
  }

  /** The shape cache keeps a statement's SQL, and lets go of the tree that Kysely compiled it from. */
  get query(): RawNode {
    return RawNode.createWithSql(this.sql);
  }
}

/** One round trip. It is sent when the first of its queries reaches the connection. */
export interface Trip {
  readonly request: Request;
  /** Where it has to go, if that is not the current transaction or the pool. */
  readonly channel: Channel | undefined;
  sending?: Promise<Reply>;
}

/** One statement of a round trip. */
export class TripQuery extends RawRowsQuery {
  constructor(
    private readonly trip: Trip,
    private readonly position: number,
  ) {
    super(trip.request.calls[position] as Call);
  }

  send(otherwise: Channel): Promise<Reply> {
    const { trip, position } = this;
    const { request } = trip;
    trip.sending ??= (trip.channel ?? otherwise).run(request);
    if (request.calls.length === 1) return trip.sending;
    return trip.sending.then(
      () => request.replies[position] as Reply,
      (error: unknown) => request.replies[position] ?? Promise.reject(error),
    );
  }
}

/** A statement whose rows come through a cursor. */
export class StreamedQuery extends RawRowsQuery {
  constructor(readonly cursorQuery: CursorQuery) {
    super(cursorQuery.call);
  }
}
