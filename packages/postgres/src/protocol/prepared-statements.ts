import { createHash, randomBytes } from 'node:crypto';
import type { Statement } from '../contracts/session';
import type { MessageWriter } from './message-writer';

/** How many named statements one connection keeps on the server. */
export const statementsPerConnection = 200;

const randomMark = (): string => randomBytes(4).toString('hex');

/** Two copies of Keelson may share a pool, and neither may close what the other relies on. */
const prefix = `keelson_${randomMark()}_`;

interface Wording {
  readonly name: string;
  readonly text: string;
}

const wordings = new WeakMap<Statement, Wording>();

/** Named after its text, so that behind a pooler a name can be missing but can never mean another statement. */
function word(statement: Statement, text: string): Wording {
  const wording = { name: prefix + createHash('sha256').update(text).digest('base64url').slice(0, 22), text };
  wordings.set(statement, wording);
  return wording;
}

/** Gives a statement a new text. A pooler that shares statements by their text has no other way to parse one again. */
export function reword(statement: Statement): void {
  word(statement, `${statement.sql}\n/* ${randomMark()} */`);
}

/** A named statement on one connection. */
export interface PreparedStatement extends Wording {
  /** The period in which it was last bound, or `undefined` if it has to be parsed again. */
  boundIn: number | undefined;
  lastUse: number;
}

/** The named statements that one connection has on the server. */
export class PreparedStatements {
  readonly #byName = new Map<string, PreparedStatement>();
  #uses = 0;
  /** Within one period, a statement that was bound holds the locks that keep its tables as they are. */
  #period = 0;

  /**
   * Finds or adds a statement. Where there is no room, the least recently used one is closed through `writer`.
   * The same SQL is another statement in each `namespace`, where its names may mean other tables and types.
   */
  use(statement: Statement, namespace: string, writer: MessageWriter): PreparedStatement {
    const wording = wordings.get(statement) ?? word(statement, statement.sql);
    const name = wording.name + namespace;
    let prepared = this.#byName.get(name);
    if (prepared === undefined) {
      if (this.#byName.size >= statementsPerConnection) this.#evict(writer);
      const text = namespace === '' ? wording.text : `${wording.text}\n/* ${namespace} */`;
      prepared = { name, text, boundIn: undefined, lastUse: 0 };
      this.#byName.set(name, prepared);
    }
    prepared.lastUse = ++this.#uses;
    return prepared;
  }

  /** A stale statement aborts its transaction, so that risk is taken only where the round trip can be repeated. */
  canReuse({ boundIn }: PreparedStatement, isRepeatable: boolean): boolean {
    return isRepeatable ? boundIn !== undefined : boundIn === this.#period;
  }

  noteBound(prepared: PreparedStatement): void {
    prepared.boundIn = this.#period;
  }

  /** To be called when locks are given up: at the end of a transaction, or the rollback to a savepoint. */
  endPeriod(): void {
    this.#period++;
  }

  /** Has each one parsed again before its next use. They stay listed, since the server may still have them. */
  distrust(): void {
    for (const prepared of this.#byName.values()) prepared.boundIn = undefined;
  }

  #evict(writer: MessageWriter): void {
    const oldest = [...this.#byName.values()].reduce((a, b) => (a.lastUse < b.lastUse ? a : b));
    this.#byName.delete(oldest.name);
    writer.close('S', oldest.name);
  }
}
