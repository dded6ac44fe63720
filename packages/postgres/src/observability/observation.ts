import type { LogEvent } from '../contracts/log-event';
import type { SessionOptions } from '../contracts/session-options';
import type { TracerSpan } from '../contracts/tracer';
import { type Address, describeAddress } from '../protocol/address';
import type { Reply, Request } from '../protocol/request';
import { endSpan, startSpan } from './tracing';

/** Reports one request to the log hook and the tracer. It is made only where there is one of them. */
export class Observation {
  readonly #startedAt = performance.now();
  #span: TracerSpan | undefined;

  constructor(
    private readonly request: Request,
    private readonly address: Address,
    private readonly options: SessionOptions,
  ) {
    const { tracer } = options;
    if (tracer) this.#span = shielded(() => startSpan(tracer, request.sql, address));
  }

  end(reply: Reply | undefined, error?: Error): void {
    const duration = performance.now() - this.#startedAt;
    const span = this.#span;
    if (span) shielded(() => endSpan(span, reply?.rows.length ?? 0, error));
    const { log, sensitiveLogging } = this.options;
    if (!log) return;
    const { sql, prelude } = this.request;
    const server = describeAddress(this.address);
    const events: LogEvent[] = prelude.map((command) => ({ sql: command, duration: 0, rowCount: 0, server }));
    const rowCount = reply?.rowCount ?? 0;
    const parameters = sensitiveLogging && this.request.parameters.map((value) => value?.toString() ?? null);
    events.push({ sql, duration, rowCount, server, ...(parameters && { parameters }), ...(error && { error }) });
    for (const event of events) shielded(() => Promise.resolve(log(event)).catch(warn));
  }
}

/** A hook that throws must not make a write that was committed look as if it had failed. */
function shielded<T>(hook: () => T): T | undefined {
  try {
    return hook();
  } catch (error) {
    warn(error);
    return undefined;
  }
}

function warn(error: unknown): void {
  process.emitWarning(`The log hook or tracer failed: ${String(error)}`, { code: 'KEELSON_HOOK_FAILED' });
}
