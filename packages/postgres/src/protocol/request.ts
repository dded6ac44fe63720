import type { Bound, Call, CellRow, ExecuteOptions, Statement, StatementResult } from '../contracts/session';
import type { Settings } from '../settings/settings';

/** A column of a result. */
export interface Column {
  readonly name: string;
  readonly dataTypeID: number;
}

/** What the server answered to one statement. */
export interface Reply extends StatementResult<CellRow> {
  /** Present for a script, and where the request asked for them. */
  readonly columns: readonly Column[] | undefined;
  /** Such as `UPDATE 3`. Empty while a cursor has more rows. */
  readonly tag: string;
}

/** Something that requests can be sent to: a leased connection, or a transaction on one. */
export interface Channel {
  /** Gives the reply to the request's last statement. */
  run(request: Request): Promise<Reply>;
}

const none: readonly never[] = [];

/** What to send in one round trip. The layers that it passes through fill in their part. */
export class Request {
  intent: ExecuteOptions['intent'];
  signals: readonly AbortSignal[];
  timeout: number | undefined;
  /** Transaction control that travels ahead of the statements, which saves it a round trip of its own. */
  prelude: readonly string[] = none;
  /** What must be in force when the statements run. Absent for housekeeping, which runs under any. */
  settings: Settings | undefined;
  /** The cursor to open, fetch from or close. */
  portal = '';
  /** How many rows to take; 0 for all. */
  limit = 0;
  wantsColumns = false;
  mayNameStatements = true;
  /** Whether it has been written to a socket, so that it may have had an effect. */
  wasSent = false;
  /** Once it has run, a reply for each statement up to the first that failed. */
  replies: readonly Reply[] = none;

  constructor(
    /** `script` is the simple protocol. `fetch` and `close` act on `portal`, and their SQL is only for the log. */
    readonly kind: 'statement' | 'script' | 'fetch' | 'close',
    /** Only a request of the kind `statement` has more than one. */
    readonly calls: readonly Call[],
    options?: ExecuteOptions,
  ) {
    this.intent = options?.intent;
    this.signals = options?.signal ? [options.signal] : none;
    this.timeout = options?.timeout;
  }

  get isWrite(): boolean {
    return this.intent === undefined || this.intent === 'write';
  }

  get isCommit(): boolean {
    return this.calls.some(({ statement }) => /^\s*(commit|end)\b/i.test(statement.sql));
  }

  get holdsUserSql(): boolean {
    return this.calls.some(({ statement }) => statement.holdsUserSql);
  }
}

/** A plain string is sent unnamed. */
export function callOf(statement: Statement | string, parameters: readonly Bound[] = none): Call {
  return { statement: typeof statement === 'string' ? { sql: statement, isUnnamed: true } : statement, parameters };
}

/** Transaction control or other housekeeping, which does not count as a write. */
export function control(sql: string): Request {
  return new Request('script', [callOf(sql)], { intent: 'read' });
}
