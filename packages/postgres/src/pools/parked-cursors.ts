import type { Connection } from '../protocol/connection';
import type { Exchange } from '../protocol/exchange';
import { control } from '../protocol/request';
import { Mutex } from './mutex';

/** A cursor that was declared `with hold`, in a transaction of its own. */
export interface ParkedCursor {
  readonly connection: Connection;
  readonly name: string;
  /** The commit that made the server keep the remaining rows, if the connection has been lent. */
  holding?: Promise<Exchange>;
}

interface Parking {
  readonly connection: Connection;
  readonly turns: Mutex;
  readonly cursors: Set<ParkedCursor>;
}

/**
 * The connections of one pool that streams are keeping. When streams keep them all, a query in a stream's loop
 * would wait for ever, so it borrows a stream's connection, and the server sets that stream's remaining rows aside.
 */
export class ParkedCursors {
  readonly #parkings = new Map<Connection, Parking>();
  /** Lost connections go back to the pool at once, while their streams and borrowers have yet to notice. */
  readonly #lost = new WeakMap<Connection, Parking>();

  constructor(private readonly returnToPool: (connection: Connection) => void) {}

  get connectionCount(): number {
    return this.#parkings.size;
  }

  /** Gives up the sole use of the cursor's connection. The cursor can still be read. */
  park(cursor: ParkedCursor): void {
    const { connection } = cursor;
    const parking = this.#parkingOf(connection) ?? { connection, turns: new Mutex(), cursors: new Set() };
    if (!this.#lost.has(connection)) this.#parkings.set(connection, parking);
    parking.cursors.add(cursor);
    parking.turns.unlock();
  }

  /** The sole use of a stream's connection, outside any transaction, until `takeBack`. */
  async borrow(): Promise<Connection> {
    const { connection, turns, cursors } = [...this.#parkings.values()].reduce((a, b) =>
      b.turns.demand < a.turns.demand ? b : a,
    );
    await turns.lock();
    for (const cursor of cursors) {
      cursor.holding ??= connection.send(control('commit'));
      await cursor.holding;
    }
    return connection;
  }

  /** Ends a loan. Gives false if the connection was not borrowed. */
  takeBack(connection: Connection): boolean {
    const parking = this.#parkingOf(connection);
    if (!parking) return false;
    parking.turns.unlock();
    if (connection.isBroken) this.#lost.set(connection, parking);
    const isDone = connection.isBroken || (parking.cursors.size === 0 && parking.turns.demand === 0);
    if (isDone && this.#parkings.delete(connection)) this.returnToPool(connection);
    return true;
  }

  /** Closes a cursor. It does not wait for a borrower, who may be the caller. */
  async close(cursor: ParkedCursor): Promise<void> {
    const { connection, turns, cursors } = this.#parkingOf(cursor.connection) as Parking;
    const turn = turns.lock();
    const closing = (async () => {
      await turn;
      // Closed first, or the commit would run the query to its end. In a failed transaction, the commit rolls back.
      await connection.send(control(`close ${cursor.name}`));
      if (!cursor.holding) await connection.send(control('commit'));
      cursors.delete(cursor);
      this.takeBack(connection);
    })();
    if (!turn) await closing;
  }

  #parkingOf(connection: Connection): Parking | undefined {
    return this.#parkings.get(connection) ?? this.#lost.get(connection);
  }
}
