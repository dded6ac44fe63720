import { SettingsInForce } from '../settings/settings-in-force';
import { Exchange, type ExchangeHost } from './exchange';
import { guardParser } from './parser-guard';
import type { PooledClient } from './pg-internals';
import { Preconditions } from './preconditions';
import { PreparedStatements } from './prepared-statements';
import type { Request } from './request';
import { reportToTools, submitThroughTools } from './tools';
import { Watchdog } from './watchdog';
import { writeExchange } from './write-exchange';

const invalidatesStatements = /^(ALTER|DROP|DISCARD|DEALLOCATE)/;

interface ParameterStatus {
  readonly parameterName: string;
  readonly parameterValue: string;
}

/** One connection to Postgres. It runs requests one after another and knows the state that they leave it in. */
export class Connection implements ExchangeHost {
  status: 'idle' | 'inTransaction' | 'failedTransaction' = 'idle';
  isBroken = false;
  /** Set when it may finish its work, but must not be used for any other. */
  isRetired = false;
  /** Whether what follows is known, and dates and floats are printed in the form that the codecs read. */
  isInspected = false;
  /** Behind a pooler, the server's session may be another one after each transaction. */
  isBehindPooler = false;
  /** Whether `lc_monetary` spells amounts as the codecs do. */
  hasPlainMoney = true;
  readonly statements = new PreparedStatements();

  readonly #settings = new SettingsInForce();
  readonly #preconditions = new Preconditions();
  #active: Exchange | undefined;
  #watchdog: Watchdog | undefined;
  #breakage: unknown;
  readonly #waiting: Exchange[] = [];

  constructor(
    readonly client: PooledClient,
    /** pg's `stream` option, which cancel requests have to take too. */
    private readonly streamOption: unknown,
  ) {
    // These stay for the client's life, so they also see what the application does on a pool of its own.
    client.on('error', this.destroy).on('end', () => this.destroy(new Error('the connection was closed')));
    client.connection
      .on('readyForQuery', ({ status }: { status: string }) => this.#onReady(status))
      .on('closeComplete', () => {
        if (this.#running) this.#running.wasHeard = true;
      })
      .on('bindComplete', () => {
        const answer = this.#running?.current;
        if (answer) answer.wasBound = true;
      })
      .on('parameterStatus', ({ parameterName, parameterValue }: ParameterStatus) => {
        // All text is sent and read as UTF-8, so the next user of the connection would have its values bent.
        if (parameterName === 'client_encoding' && !/^(utf-?8|unicode)$/i.test(parameterValue)) this.retire();
      })
      .on('commandComplete', ({ text }: { text: string }) => this.#onCommand(text));
    guardParser(client.connection, () => this.#running !== undefined, this.destroy);
  }

  /** Never rejects: a failure is in the exchange's `error`. */
  send(request: Request): Promise<Exchange> {
    return new Promise((settle) => {
      this.#waiting.push(new Exchange(request, settle, this));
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
    this.#finish(this.#active);
  };

  retire(): void {
    this.isRetired = true;
  }

  onNextStatement(): void {
    this.#watchdog?.restart();
  }

  /** The active exchange, unless it still waits in pg's queue behind a query of a hook or a tool. */
  get #running(): Exchange | undefined {
    return this.#active?.sentAt === undefined ? undefined : this.#active;
  }

  #startNext(): void {
    while (!this.#active) {
      const exchange = this.#waiting.shift();
      if (!exchange) return;
      try {
        this.#start(exchange);
      } catch (error) {
        this.#withdraw(exchange, error);
      }
    }
  }

  #start(exchange: Exchange): void {
    const { signals, timeout, prelude, settings, mayNameStatements } = exchange.request;
    exchange.stoppedBy = signals.find((signal) => signal.aborted);
    if (exchange.stoppedBy) throw new Error('aborted before it was sent');
    if (this.isBroken) throw this.#breakage;
    exchange.startedIdle = this.status === 'idle';
    if (exchange.startedIdle) {
      this.statements.endPeriod();
      this.#settings.clear();
    }
    exchange.inTransaction = !exchange.startedIdle || prelude.length > 0;
    // A pooler may answer a Parse from its own store, so there a transaction cannot make sure of a named statement.
    const mayName = mayNameStatements && (exchange.startedIdle || !this.isBehindPooler);
    const settingsCall = settings && this.status !== 'failedTransaction' ? this.#settings.change(settings) : undefined;
    exchange.precondition = this.#preconditions.dueFor(exchange.request);
    exchange.messages = writeExchange(exchange, settingsCall, mayName ? this.statements : undefined);
    this.#active = exchange;
    if (timeout || signals.length > 0) {
      this.#watchdog = new Watchdog(exchange, this.client, this.streamOption, this.destroy);
    }
    submitThroughTools(this.client, exchange, (refusal) => this.#withdraw(exchange, refusal));
  }

  /** Fails an exchange of which nothing has been sent. */
  #withdraw(exchange: Exchange, error: unknown): void {
    exchange.error ??= error;
    exchange.messages = undefined;
    this.#settings.doubt();
    if (this.#active === exchange) this.#finish(exchange);
    else this.#settle(exchange);
  }

  #onCommand(tag: string): void {
    if (invalidatesStatements.test(tag)) this.statements.distrust();
    if (tag.startsWith('CREATE')) this.#preconditions.forget();
    if (tag === 'ROLLBACK' || tag === 'COMMIT' || tag === 'RESET') {
      this.statements.endPeriod();
      this.#settings.doubt();
    }
    // A tracer may set `application_name` ahead of every statement.
    const isFromTool = this.#active !== undefined && this.#running === undefined;
    if (!isFromTool && (tag === 'RESET' || tag === 'DISCARD ALL' || tag === 'SET')) this.isInspected = false;
  }

  #onReady(status: string): void {
    this.status = status === 'I' ? 'idle' : status === 'T' ? 'inTransaction' : 'failedTransaction';
    const exchange = this.#active;
    if (!exchange?.isAnswered) return;
    // A cancel request that is still on its way would hit the next statement.
    const canceling = this.#watchdog?.stop();
    if (canceling) void canceling.then(() => this.#finish(exchange));
    else this.#finish(exchange);
  }

  #finish(exchange: Exchange): void {
    if (this.#active !== exchange) return;
    this.#watchdog?.stop();
    this.#active = this.#watchdog = undefined;
    reportToTools(exchange);
    this.#settle(exchange);
    this.#startNext();
  }

  #settle(exchange: Exchange): void {
    if (exchange.error) {
      for (const { prepared, reusedStatement, wasBound } of exchange.answers) {
        if (prepared && !reusedStatement && !wasBound) prepared.boundIn = undefined;
      }
    } else if (exchange.precondition) this.#preconditions.noteHeld(exchange.precondition, exchange.request);
    exchange.settle(exchange);
  }
}
