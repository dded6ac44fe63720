import { performance } from 'node:perf_hooks';
import type { RawRow, RowForm } from '../contracts/session';
import { isServerError } from '../errors/server-error';
import type { Wire } from './pg-internals';
import type { PreparedStatement } from './prepared-statements';
import type { Column, Reply, Request } from './request';
import { directRows } from './row-intake';

/** Milliseconds that the event loop has spent waiting. Unlike the time of day, a busy process does not advance it. */
export function idleClock(): number {
  return performance.nodeTiming.idleTime;
}

/**
 * One round trip, as a pg Submittable. It keeps each row's fields as they come, so that pg builds no result
 * objects and its type parsers never run. It records what happened; `Lease` decides what that means.
 */
export class Exchange implements Reply {
  rows: RawRow[] = [];
  columns: readonly Column[] | undefined;
  tag = '';
  /** What went wrong: an error from the server, from the socket, or from writing the request. */
  error: unknown;
  /** Set when Keelson stopped the statement. */
  stoppedBy: AbortSignal | 'timeout' | undefined;

  messages: Buffer | undefined;
  prepared: PreparedStatement | undefined;
  /** Whether it relied on a statement that an earlier round trip parsed. */
  reusedStatement = false;
  inTransaction = false;
  /** The `idleClock` when it was written to the socket, if it was. */
  sentAt: number | undefined;
  /** Whether the server is known to have begun reading it. */
  wasHeard = false;
  /** Whether the server got as far as running the statement. */
  wasBound = false;
  isAnswered = false;
  /** pg sets this to clear its own `query_timeout`. */
  callback: (() => void) | undefined;

  constructor(
    readonly request: Request,
    readonly settle: (exchange: Exchange) => void,
    private readonly onBroken: (error: unknown) => void,
  ) {}

  get rowForm(): RowForm | undefined {
    return this.request.rowForm;
  }

  get rowCount(): number {
    return this.rows.length || Number(this.tag.slice(this.tag.lastIndexOf(' ') + 1)) || 0;
  }

  submit(wire: Wire): void {
    this.sentAt = idleClock();
    this.request.wasSent = true;
    directRows(wire, this);
    wire.stream.write(this.messages);
    this.messages = undefined;
  }

  handleRowDescription(message: { fields: Column[] }): void {
    this.columns = message.fields;
    // Of a script's results, the last is kept.
    this.rows = [];
  }

  handleDataRow(message: { fields: RawRow }): void {
    this.rows.push(message.fields);
  }

  handleCommandComplete(message: { text: string }): void {
    this.tag = message.text;
  }

  handlePortalSuspended(): void {
    this.tag = '';
  }

  handleError(error: unknown): void {
    if (!isServerError(error)) {
      this.onBroken(error);
      return;
    }
    // Whether the connection survives shows next: it either becomes ready or closes.
    this.error = error;
    this.isAnswered = true;
  }

  handleReadyForQuery(): void {
    this.isAnswered = true;
  }

  handleCopyInResponse(wire: Wire): void {
    wire.sendCopyFail('Keelson has no data to send');
    // The server ignored the first Sync while it was waiting for data.
    if (this.request.kind !== 'script') wire.sync();
  }

  handleCopyData(): void {}

  handleEmptyQuery(): void {}
}
