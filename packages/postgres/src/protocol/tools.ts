import { isServerError, translateServerError } from '../errors/server-error';
import type { Exchange } from './exchange';
import type { PooledClient } from './pg-internals';

// Tracers wrap `client.query`. The one form that all of them understand is a query with `text`, and a callback.

/** Hands an exchange to pg. `refused` is called if a tool throws or calls back before anything has been sent. */
export function submitThroughTools(client: PooledClient, exchange: Exchange, refused: (error: unknown) => void): void {
  const isPending = (): boolean => exchange.messages !== undefined && exchange.error === undefined;
  try {
    client.query(exchange, (error) => {
      if (error && isPending()) refused(error);
    });
  } catch (error) {
    // What has been sent will be answered, whatever became of the tool.
    if (isPending()) refused(error);
    else warn(error);
  }
}

/** Ends the spans of tools, and the timer of pg's `query_timeout`. */
export function reportToTools({ callback, error, current }: Exchange): void {
  try {
    if (error) callback?.(withoutValues(error));
    else
      callback?.(null, { command: current?.tag.split(' ', 1)[0], rowCount: current?.rowCount, rows: [], fields: [] });
  } catch (failure) {
    warn(failure);
  }
}

function withoutValues(error: unknown): Error {
  if (!isServerError(error)) return error as Error;
  return Object.assign(new Error(translateServerError(error, false).message), { code: error.code });
}

function warn(error: unknown): void {
  process.emitWarning(`A tool that patches pg failed: ${String(error)}`, { code: 'KEELSON_HOOK_FAILED' });
}
