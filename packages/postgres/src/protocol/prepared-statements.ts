import { createHash } from 'node:crypto';
import type { Statement } from '../contracts/session';
import type { MessageWriter } from './message-writer';

/** How many named statements one connection keeps on the server. */
export const statementsPerConnection = 200;

const names = new WeakMap<Statement, string>();

/** Named after its text, so that behind a pooler a name can be missing but can never mean another statement. */
function nameOf(statement: Statement): string {
  let name = names.get(statement);
  if (name === undefined) {
    name = `keelson_${createHash('sha256').update(statement.sql).digest('base64url').slice(0, 22)}`;
    names.set(statement, name);
  }
  return name;
}

/** A named statement on one connection. */
export interface PreparedStatement {
  readonly name: string;
  /** The number of the transaction in which it was last parsed, or `undefined` if it has to be parsed again. */
  parsedIn: number | undefined;
  lastUse: number;
}

/** The named statements that one connection has on the server. */
export class PreparedStatements {
  readonly #byName = new Map<string, PreparedStatement>();
  #uses = 0;

  /** Finds or adds a statement. Where there is no room, the least recently used one is closed through `writer`. */
  use(statement: Statement, writer: MessageWriter): PreparedStatement {
    const name = nameOf(statement);
    let prepared = this.#byName.get(name);
    if (prepared === undefined) {
      if (this.#byName.size >= statementsPerConnection) this.#evict(writer);
      prepared = { name, parsedIn: undefined, lastUse: 0 };
      this.#byName.set(name, prepared);
    }
    prepared.lastUse = ++this.#uses;
    return prepared;
  }

  /** Has each one parsed again before its next use. They stay listed, since the server may still have them. */
  distrust(): void {
    for (const prepared of this.#byName.values()) prepared.parsedIn = undefined;
  }

  #evict(writer: MessageWriter): void {
    const oldest = [...this.#byName.values()].reduce((a, b) => (a.lastUse < b.lastUse ? a : b));
    this.#byName.delete(oldest.name);
    writer.close('S', oldest.name);
  }
}
