import { performance } from 'node:perf_hooks';
import type { Request } from './request';

/** Milliseconds for which the catalogue is trusted to be as it was. */
const trustedFor = 60_000;
const mostKept = 1000;

/** The preconditions of statements that one connection has lately found to hold. */
export class Preconditions {
  readonly #heldAt = new Map<string, number>();

  /** The SQL that has to run ahead of the request, if any. */
  dueFor(request: Request): string | undefined {
    const sql = request.calls[0]?.statement.precondition;
    if (sql === undefined) return undefined;
    const heldAt = this.#heldAt.get(keyOf(sql, request));
    return heldAt !== undefined && performance.now() - heldAt < trustedFor ? undefined : sql;
  }

  noteHeld(sql: string, request: Request): void {
    if (this.#heldAt.size >= mostKept) this.forget();
    this.#heldAt.set(keyOf(sql, request), performance.now());
  }

  forget(): void {
    this.#heldAt.clear();
  }
}

function keyOf(sql: string, { settings }: Request): string {
  return sql + (settings?.namespace ?? '');
}
