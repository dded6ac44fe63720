import { OperationCanceledError } from '../errors/database-error';
import type { Connection } from '../protocol/connection';
import { patience } from '../protocol/watchdog';

/** The error for an operation that this signal stopped. */
export function canceledBy(signal: AbortSignal): OperationCanceledError {
  return new OperationCanceledError('The operation was canceled by its AbortSignal.', { cause: signal.reason });
}

/** Throws if one of the signals has aborted. */
export function throwIfAborted(signals: readonly AbortSignal[]): void {
  for (const signal of signals) if (signal.aborted) throw canceledBy(signal);
}

/** What ends a wait early. */
export interface WaitLimits {
  readonly signals: readonly AbortSignal[];
  /** Milliseconds; 0 for no limit. */
  readonly timeout: number;
  /** The error for a wait that took too long, or `undefined` to wait as long again. */
  timedOut(): Error | undefined;
}

/** Waits for a resource within limits. One that comes after the wait has ended is handed to `giveBack`. */
export function waitFor<T>(resource: Promise<T>, limits: WaitLimits, giveBack: (resource: T) => void): Promise<T> {
  const { signals, timeout } = limits;
  return new Promise((resolve, reject) => {
    let isOver = false;
    const end = (error?: unknown): void => {
      isOver = true;
      clearInterval(timer);
      for (const signal of signals) signal.removeEventListener('abort', checkSignals);
      if (error) reject(error);
    };
    const checkSignals = (): void => {
      const aborted = signals.find((signal) => signal.aborted);
      if (aborted) end(canceledBy(aborted));
    };
    const checkTime = (): void => {
      const error = limits.timedOut();
      if (error) end(error);
    };
    const timer = timeout ? setInterval(checkTime, timeout) : undefined;
    for (const signal of signals) signal.addEventListener('abort', checkSignals);
    checkSignals();
    resource.then((value) => {
      if (isOver) return giveBack(value);
      end();
      resolve(value);
    }, end);
  });
}

/** Waits for work that has to run even after an abort, such as a rollback. If it then hangs, the connection is dropped. */
export async function cleanUp(
  work: Promise<unknown>,
  connection: Connection | undefined,
  signals: readonly AbortSignal[],
): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const start = (): void => {
    timer ??= setTimeout(() => connection?.destroy(new Error('the server did not answer after an abort')), patience);
  };
  for (const signal of signals) signal.aborted ? start() : signal.addEventListener('abort', start);
  try {
    await work;
  } finally {
    clearTimeout(timer);
    for (const signal of signals) signal.removeEventListener('abort', start);
  }
}

/** A source whose iteration ends when the signal aborts, even while it has nothing to give. */
export function untilAborted<T>(source: AsyncIterable<T>, signal: AbortSignal | undefined): AsyncIterable<T> {
  if (signal === undefined) return source;
  const iterator = source[Symbol.asyncIterator]();
  const limits = { signals: [signal], timeout: 0, timedOut: () => undefined };
  const next = (): Promise<IteratorResult<T>> =>
    waitFor(iterator.next(), limits, () => {}).catch((error: unknown) => {
      // Not awaited, since a generator ends only after its pending step.
      if (signal.aborted) iterator.return?.().catch(() => {});
      throw error;
    });
  return { [Symbol.asyncIterator]: () => ({ next, return: iterator.return?.bind(iterator) }) };
}
