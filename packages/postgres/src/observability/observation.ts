import type { LogEvent } from '../contracts/log-event';
import type { SessionOptions } from '../contracts/session-options';
import type { TracerSpan } from '../contracts/tracer';
import { type Address, describeAddress } from '../protocol/address';
import type { Request } from '../protocol/request';
import { endSpan, startSpan } from './tracing';

/** Reports one request to the log hook and the tracer. It is made only where there is one of them. */
export class Observation {
  readonly #startedAt = performance.now();
  readonly #spans: readonly (TracerSpan | undefined)[];

  constructor(
    private readonly request: Request,
    private readonly address: Address,
    private readonly options: SessionOptions,
  ) {
    const { tracer } = options;
    this.#spans = tracer
      ? request.calls.map(({ statement }) => shielded(() => startSpan(tracer, statement.sql, address)))
      : [];
  }

  /** `error` is that of the first statement without a reply. Those after it never ran, and are not logged. */
  end(error?: Error): void {
    const duration = performance.now() - this.#startedAt;
    const { calls, prelude, replies } = this.request;
    for (const [at, span] of this.#spans.entries()) {
      if (span) shielded(() => endSpan(span, replies[at]?.rows.length ?? 0, replies[at] ? undefined : error));
    }
    const { log, sensitiveLogging } = this.options;
    if (!log) return;
    const server = describeAddress(this.address);
    const events: LogEvent[] = prelude.map((command) => ({ sql: command, duration: 0, rowCount: 0, server }));
    for (const [at, call] of calls.slice(0, replies.length + 1).entries()) {
      const reply = replies[at];
      const parameters = sensitiveLogging && call.parameters.map((value) => value?.toString() ?? null);
      const event = { sql: call.statement.sql, duration, rowCount: reply?.rowCount ?? 0, server };
      events.push({ ...event, ...(parameters && { parameters }), ...(!reply && error && { error }) });
    }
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
