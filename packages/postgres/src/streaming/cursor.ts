import type { Call, ExecuteOptions } from '../contracts/session';
import { checkCount } from '../contracts/session-options';
import type { Lease } from '../pools/lease';
import type { ParkedCursor } from '../pools/parked-cursors';
import { cleanUp } from '../pools/waiting';
import { type Channel, callOf, type Reply, Request } from '../protocol/request';
import type { Settings } from '../settings/settings';
import { Scope } from '../transactions/scope';

/** What to stream. */
export interface CursorQuery {
  readonly call: Call;
  readonly settings: Settings | undefined;
  readonly options: ExecuteOptions & { readonly batchSize?: number };
  readonly wantsColumns: boolean;
}

/** An open cursor. Each batch is a round trip of its own, so other statements can run in between. */
export interface Cursor {
  readonly first: Reply;
  fetch(): Promise<Reply>;
  close(hasFailed: boolean): Promise<void>;
}

const plainRead = /^[\s(]*(select|with|values|table)\b/i;
const locksOrWrites = /(?<!")\b(insert|update|delete|merge|share|into)\b(?!")/i;
let cursorCount = 0;

/** The batches of a cursor, which is opened at the first `next` and closed however the iteration ends. */
export async function* readCursor(open: () => Promise<Cursor>): AsyncGenerator<Reply, void> {
  const cursor = await open();
  let hasFailed = false;
  try {
    for (let batch = cursor.first; ; batch = await cursor.fetch()) {
      if (batch.rows.length > 0) yield batch;
      if (batch.tag !== '' || batch.rows.length === 0) return;
    }
  } catch (error) {
    hasFailed = true;
    throw error;
  } finally {
    await cursor.close(hasFailed);
  }
}

/** Opens a cursor inside a transaction. `channel` gives the scope whose turn each round trip takes. */
export async function openCursorIn(channel: () => Channel, query: CursorQuery): Promise<Cursor> {
  const portal = newCursorName();
  const first = await channel().run(batchRequest('statement', portal, query));
  return {
    first,
    fetch: () => channel().run(batchRequest('fetch', portal, query)),
    close: async () => {
      const request = new Request('close', [callOf(`close ${portal}`)], { intent: 'read' });
      request.portal = portal;
      // This fails only if the transaction has failed or ended, which closes the cursor too.
      await channel()
        .run(request)
        .catch(() => {});
    },
  };
}

/** Opens a cursor in a transaction of its own, and releases the lease when the cursor is closed. */
export async function openCursorOn(lease: Lease, query: CursorQuery): Promise<Cursor> {
  const { signal, timeout } = query.options;
  const signals = signal ? [signal] : [];
  const { sql } = query.call.statement;
  checkCount('timeout', timeout, 0);
  const connection = await lease.open(signals, timeout);
  // A held cursor outlives its transaction, which a pooler in transaction mode does not allow for.
  const isDirect = lease.tenant.options.prepare !== false && !connection.isBehindPooler;
  if (isDirect && plainRead.test(sql) && !locksOrWrites.test(sql)) return openHeldCursor(lease, query, signals);
  const scope = await Scope.begin(lease, { timeout });
  const close = async (hasFailed: boolean): Promise<void> => {
    try {
      if (!hasFailed) await cleanUp(scope.commit(), lease.connection, signals);
    } finally {
      await cleanUp(scope.rollBack(), lease.connection, signals);
      lease.release();
    }
  };
  try {
    return { ...(await openCursorIn(() => scope, query)), close };
  } catch (error) {
    await close(true);
    throw error;
  }
}

async function openHeldCursor(lease: Lease, query: CursorQuery, signals: readonly AbortSignal[]): Promise<Cursor> {
  const name = newCursorName();
  const sql = `declare ${name} no scroll cursor with hold for ${query.call.statement.sql}`;
  const declare = new Request('statement', [callOf(sql, query.call.parameters)], query.options);
  declare.prelude = ['begin'];
  declare.settings = query.settings;
  // The settings last until the commit, which computes the remaining rows. After that, the connection is another's.
  const nextBatch = (): Request => batchRequest('fetch', name, { ...query, settings: undefined });
  try {
    await lease.run(declare);
    const first = await lease.run(nextBatch());
    const parked = { connection: lease.connection, name } as ParkedCursor;
    const { pool } = lease;
    pool.park(parked);
    const fetch = async (): Promise<Reply> => {
      const holding = parked.holding && (await parked.holding);
      if (holding?.error) throw lease.explain(holding, parked.connection);
      return lease.run(nextBatch());
    };
    return { first, fetch, close: () => cleanUp(pool.cursors.close(parked), parked.connection, signals) };
  } catch (error) {
    lease.release();
    throw error;
  }
}

function newCursorName(): string {
  return `keelson_cursor_${++cursorCount}`;
}

function batchRequest(kind: 'statement' | 'fetch', portal: string, query: CursorQuery): Request {
  // Larger batches gain little, and make V8 grow its young generation on a busy machine.
  const { batchSize = 250 } = query.options;
  checkCount('batchSize', batchSize, 1);
  const call = kind === 'statement' ? query.call : callOf(`fetch ${batchSize} from ${portal}`);
  const request = new Request(kind, [call], query.options);
  request.settings = query.settings;
  request.mayNameStatements = false;
  request.portal = portal;
  request.limit = batchSize;
  request.wantsColumns = query.wantsColumns;
  return request;
}
