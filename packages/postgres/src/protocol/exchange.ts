import { performance } from 'node:perf_hooks';
import type { Call, CellForm, CellRow, RawRow } from '../contracts/session';
import { isServerError } from '../errors/server-error';
import type { Answer } from './answer';
import { type Bytes, writeTogether } from './bytes';
import type { Wire } from './pg-internals';
import type { Column, Request } from './request';
import { directRows } from './row-intake';

/** Milliseconds that the event loop has spent waiting. Unlike the time of day, a busy process does not advance it. */
export function idleClock(): number {
  return performance.nodeTiming.idleTime;
}

/** The connection, as its exchanges see it. */
export interface ExchangeHost {
  destroy(reason: unknown): void;
  /** Has the connection closed once its user is done with it. */
  retire(): void;
  onNextStatement(): void;
}

/**
 * One round trip, as a pg Submittable. It keeps each row's fields as they come, so that pg builds no result
 * objects and its type parsers never run. It records what happened; `Lease` decides what that means.
 */
export class Exchange {
  /** One for each statement that was written: the prelude, the settings, a precondition, then the request's own. */
  readonly answers: Answer[] = [];
  /** What went wrong: an error from the server, from the socket, or from writing the request. */
  error: unknown;
  /** Set when Keelson stopped the statement. */
  stoppedBy: AbortSignal | 'timeout' | undefined;

  messages: readonly Bytes[] | undefined;
  /** The statement that put the settings in force, if one was needed. */
  settingsCall: Call | undefined;
  precondition: string | undefined;
  /** How many of the answers come before a script. */
  scriptStart = 0;
  inTransaction = false;
  /** Whether no transaction was open before it, so that a rollback undoes this exchange and nothing else. */
  startedIdle = true;
  /** The `idleClock` when it was written to the socket, if it was. */
  sentAt: number | undefined;
  /** Whether the server is known to have begun reading it. */
  wasHeard = false;
  isAnswered = false;

  // What pg, and the tools that patch it, expect of a query.
  text: string;
  /** With no name at all, OpenTelemetry's commenter would pass on a plain copy of this object. */
  readonly name = '';
  callback: ((error: Error | null, result?: object) => void) | undefined;

  #position = 0;
  #hasNewColumns = false;

  constructor(
    readonly request: Request,
    readonly settle: (exchange: Exchange) => void,
    private readonly host: ExchangeHost,
  ) {
    this.text = request.calls.map(({ statement }) => statement.sql).join(';\n');
  }

  /** The statement that is running, or that the exchange ended with. Absent if nothing was written. */
  get current(): Answer | undefined {
    return this.answers[this.#position];
  }

  /** The answers to the request's own statements, up to the first that failed. */
  get replies(): Answer[] {
    const first = Math.max(0, this.answers.length - this.request.calls.length);
    return this.answers.slice(first, this.error ? this.#position : undefined);
  }

  get rows(): CellRow[] {
    return this.#running.rows;
  }

  get cellForms(): readonly CellForm[] | undefined {
    return this.#running.call.statement.cellForms;
  }

  submit(wire: Wire): Error | undefined {
    if (this.messages === undefined) return new Error('the statement was withdrawn');
    this.request.wasSent = true;
    directRows(wire, this);
    this.sentAt = idleClock();
    writeTogether(wire.stream, this.messages);
    this.messages = undefined;
    return undefined;
  }

  handleRowDescription(message: { fields: Column[] }): void {
    // Of a script's results, the last is kept.
    Object.assign(this.#running, { columns: message.fields, rows: [] });
    this.#hasNewColumns = true;
  }

  handleDataRow(message: { fields: RawRow }): void {
    this.rows.push(message.fields);
  }

  handleCommandComplete({ text }: { text: string }): void {
    const answer = this.#running;
    const followsResult = answer.tag !== '' && !this.#hasNewColumns;
    if (followsResult && writesRows(text)) answer.rows = [];
    this.#hasNewColumns = false;
    answer.tag = text;
    this.#advance();
  }

  handlePortalSuspended(): void {}

  handleEmptyQuery(): void {
    this.#advance();
  }

  handleError(error: unknown, wire: Wire): void {
    if (!isServerError(error)) {
      this.host.destroy(error);
      return;
    }
    // Whether the connection survives shows next: it either becomes ready or closes.
    this.error = error;
    this.isAnswered = true;
    if (this.#position < this.scriptStart) {
      // The server skips all until a Sync, the script included. A pooler goes on waiting for the script's answer.
      wire.sync();
      this.host.retire();
    }
  }

  handleReadyForQuery(): void {
    this.isAnswered = true;
  }

  handleCopyInResponse(wire: Wire): void {
    if (this.#running.call.input !== undefined) return;
    wire.sendCopyFail('Keelson has no data to send');
    // The server ignored the first Sync while it was waiting for data.
    if (this.request.kind !== 'script') wire.sync();
  }

  handleCopyData(): void {}

  get #running(): Answer {
    return this.answers[this.#position] as Answer;
  }

  #advance(): void {
    if (this.#position === this.answers.length - 1) return;
    this.#position++;
    this.host.onNextStatement();
  }
}

/** Whether a command's tag counts rows that it wrote. */
export function writesRows(tag: string): boolean {
  return /^(INSERT|UPDATE|DELETE|MERGE)/.test(tag);
}
