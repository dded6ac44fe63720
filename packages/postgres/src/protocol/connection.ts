import { ValueError } from '../errors/usage-errors';
import { textFault } from '../sql/text-fault';
import { Exchange } from './exchange';
import { MessageWriter } from './message-writer';
import type { PooledClient } from './pg-internals';
import { PreparedStatements } from './prepared-statements';
import type { Request } from './request';
import { Watchdog } from './watchdog';

const maxParameters = 65_535;
const invalidatesStatements = /^(ALTER|DROP|DISCARD|DEALLOCATE)/;

/** One connection to Postgres. It runs requests one after another and knows the state that they leave it in. */
export class Connection {
  status: 'idle' | 'inTransaction' | 'failedTransaction' = 'idle';
  isBroken = false;
  /** Whether dates and floats are known to be printed in the form that the codecs read. */
  hasOutputSettings = false;
  readonly statements = new PreparedStatements();

  /** Changes whenever a transaction ends, an implicit one too. */
  #transactionNumber = 0;
  #active: Exchange | undefined;
  #watchdog: Watchdog | undefined;
  #breakage: unknown;
  readonly #waiting: Exchange[] = [];

  constructor(readonly client: PooledClient) {
    // These stay for the client's life, so they also see what the application does on a pool of its own.
    client.on('error', this.destroy).on('end', () => this.destroy(new Error('the connection was closed')));
    client.connection
      .on('readyForQuery', ({ status }: { status: string }) => this.#onReady(status))
      .on('closeComplete', () => {
        if (this.#active) this.#active.wasHeard = true;
      })
      .on('bindComplete', () => {
        if (this.#active) this.#active.wasBound = true;
      })
      .on('commandComplete', ({ text }: { text: string }) => {
        if (invalidatesStatements.test(text)) this.statements.distrust();
        if (text === 'RESET' || text === 'DISCARD ALL' || text === 'SET') this.hasOutputSettings = false;
      });
  }

  /** Never rejects: a failure is in the exchange's `error`. */
  send(request: Request): Promise<Exchange> {
    return new Promise((settle) => {
      this.#waiting.push(new Exchange(request, settle, this.destroy));
      this.#startNext();
    });
  }

  /** Closes the socket, which makes the server roll back, and fails whatever is under way. */
  readonly destroy = (reason: unknown): void => {
    if (this.isBroken) return;
    this.isBroken = true;
    this.#breakage = reason;
    this.client.connection.stream.destroy();
    if (!this.#active) return;
    // A statement that has been answered keeps its outcome.
    if (!this.#active.isAnswered) this.#active.error = reason;
    this.#watchdog?.stop();
    this.#finish(this.#active);
  };

  #startNext(): void {
    while (!this.#active) {
      const exchange = this.#waiting.shift();
      if (!exchange) return;
      try {
        this.#start(exchange);
      } catch (error) {
        exchange.error = error;
        exchange.settle(exchange);
      }
    }
  }

  #start(exchange: Exchange): void {
    const { signals, timeout, prelude } = exchange.request;
    for (const signal of signals) {
      if (!signal.aborted) continue;
      exchange.stoppedBy = signal;
      throw new Error('aborted before it was sent');
    }
    if (this.isBroken) throw this.#breakage;
    exchange.inTransaction = this.status !== 'idle' || prelude.length > 0;
    exchange.messages = this.#write(exchange);
    this.#active = exchange;
    if (timeout || signals.length > 0) this.#watchdog = new Watchdog(exchange, this.client, this.destroy);
    this.client.query(exchange);
  }

  #write(exchange: Exchange): Buffer {
    const { kind, sql, statement, parameters, prelude, portal, limit, wantsColumns } = exchange.request;
    if (parameters.length > maxParameters) {
      throw new ValueError(`A statement takes at most ${maxParameters} parameters. Bind a list as one array.`);
    }
    const writer = new MessageWriter();
    // A Close always succeeds, so its answer tells a backend that died in this request from one that died before.
    writer.close('P', kind === 'close' ? portal : '');
    const prepared = kind === 'statement' && statement ? this.statements.use(statement, writer) : undefined;
    for (const command of prelude) {
      writer.parse('', command);
      writer.bind('', '', []);
      writer.execute('', 0);
    }
    if (kind === 'script') {
      writer.query(sendable(sql));
      return writer.finish();
    }
    if (prepared) {
      // A stale statement would abort a transaction, so each transaction parses it anew and then holds its locks.
      exchange.prepared = prepared;
      exchange.reusedStatement = exchange.inTransaction
        ? prepared.parsedIn === this.#transactionNumber
        : prepared.parsedIn !== undefined;
      if (!exchange.reusedStatement) {
        writer.close('S', prepared.name);
        writer.parse(prepared.name, sendable(sql));
      }
      writer.bind(portal, prepared.name, parameters);
      if (!exchange.reusedStatement) prepared.parsedIn = this.#transactionNumber;
    } else if (kind === 'statement') {
      writer.parse('', sendable(sql));
      writer.bind(portal, '', parameters);
    }
    if (wantsColumns) writer.describe(portal);
    if (kind !== 'close') writer.execute(portal, limit);
    writer.sync();
    return writer.finish();
  }

  #onReady(status: string): void {
    this.status = status === 'I' ? 'idle' : status === 'T' ? 'inTransaction' : 'failedTransaction';
    if (status === 'I') this.#transactionNumber++;
    const exchange = this.#active;
    if (!exchange?.isAnswered) return;
    // A cancel request that is still on its way would hit the next statement.
    const canceling = this.#watchdog?.stop();
    if (canceling) void canceling.then(() => this.#finish(exchange));
    else this.#finish(exchange);
  }

  #finish(exchange: Exchange): void {
    if (this.#active !== exchange) return;
    this.#active = this.#watchdog = undefined;
    if (exchange.error && exchange.prepared && !exchange.reusedStatement) exchange.prepared.parsedIn = undefined;
    exchange.callback?.();
    exchange.settle(exchange);
    this.#startNext();
  }
}

function sendable(sql: string): string {
  const fault = textFault(sql);
  if (fault) throw new ValueError(`The SQL ${fault}.`);
  return sql;
}
