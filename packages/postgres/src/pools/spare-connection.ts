import type { Connection } from '../protocol/connection';

/** Milliseconds after which pg's pool sees the connection again, to apply its idle timeout and lifetime. */
const longestStay = 100;

/**
 * Keeps a connection at hand between statements. Each loan from pg's pool costs a wait for the next tick, a timer
 * and a change of listeners, which is much of the client's time in a small request.
 */
export class SpareConnection {
  #stay: { readonly connection: Connection; readonly timer: NodeJS.Timeout } | undefined;
  #isFree = false;
  /** Those that were in use when their stay ended. */
  readonly #overdue = new WeakSet<Connection>();

  constructor(private readonly returnToPool: (connection: Connection) => void) {}

  /** Gives false if the connection has to go back to the pool. */
  keep(connection: Connection): boolean {
    if (this.#stay?.connection !== connection) {
      if (this.#overdue.delete(connection) || this.#stay !== undefined) return false;
      this.#stay = { connection, timer: setTimeout(this.endStay, longestStay).unref() };
    }
    this.#isFree = true;
    // As in the pool, an idle connection does not keep the process alive.
    connection.client.unref?.();
    return true;
  }

  take(): Connection | undefined {
    const connection = this.#isFree ? this.#stay?.connection : undefined;
    this.#isFree = false;
    connection?.client.ref?.();
    return connection;
  }

  readonly endStay = (): void => {
    if (this.#stay === undefined) return;
    const { connection, timer } = this.#stay;
    clearTimeout(timer);
    const free = this.take();
    this.#stay = undefined;
    if (free) this.returnToPool(free);
    else this.#overdue.add(connection);
  };
}
