import type { Bound, ExecuteOptions, RawRow, RowForm, Statement, StatementResult } from '../contracts/session';

/** A column of a result. */
export interface Column {
  readonly name: string;
  readonly dataTypeID: number;
}

/** What the server answered. */
export interface Reply extends StatementResult {
  readonly rows: RawRow[];
  /** Present for a script, and where the request asked for them. */
  readonly columns: readonly Column[] | undefined;
  /** Such as `UPDATE 3`. Empty while a cursor has more rows. */
  readonly tag: string;
}

/** Something that requests can be sent to: a leased connection, or a transaction on one. */
export interface Channel {
  run(request: Request): Promise<Reply>;
}

const none: readonly never[] = [];

/** What to send in one round trip. The layers that it passes through fill in their part. */
export class Request {
  readonly sql: string;
  /** The object by which the statement is named on the server. Absent for an unnamed one. */
  statement: Statement | undefined;
  readonly rowForm: RowForm | undefined;
  intent: ExecuteOptions['intent'];
  signals: readonly AbortSignal[];
  timeout: number | undefined;
  /** Transaction control that travels ahead of the statement, which saves it a round trip of its own. */
  prelude: readonly string[] = none;
  /** The cursor to open, fetch from or close. */
  portal = '';
  /** How many rows to take; 0 for all. */
  limit = 0;
  wantsColumns = false;
  /** Set for a user's own SQL, where even a `select` may call a function that writes. */
  isHandWritten = false;
  /** Whether it has been written to a socket, so that it may have had an effect. */
  wasSent = false;

  constructor(
    /** `script` is the simple protocol. `fetch` and `close` act on `portal`, and their SQL is only for the log. */
    readonly kind: 'statement' | 'script' | 'fetch' | 'close',
    statement: Statement | string,
    readonly parameters: readonly Bound[] = none,
    options?: ExecuteOptions,
  ) {
    this.statement = typeof statement === 'string' ? undefined : statement;
    this.sql = typeof statement === 'string' ? statement : statement.sql;
    this.rowForm = this.statement?.rowForm;
    this.intent = options?.intent;
    this.signals = options?.signal ? [options.signal] : none;
    this.timeout = options?.timeout;
  }

  get isWrite(): boolean {
    return this.intent === undefined || this.intent === 'write';
  }

  get isCommit(): boolean {
    return /^\s*(commit|end)\b/i.test(this.sql);
  }
}

/** Transaction control or other housekeeping, which does not count as a write. */
export function control(sql: string): Request {
  return new Request('script', sql, none, { intent: 'read' });
}
