import type { Exchange } from './exchange';
import type { PooledClient, Wire } from './pg-internals';

/** A cancel request is lost if it arrives before the statement does, so it is repeated. */
const repeatAfter = 250;
/** How long a server gets to obey before its connection is dropped. */
export const patience = 3000;

/** Cancels one exchange's statement on the server when its signal aborts or its time is up. */
export class Watchdog {
  #timer: NodeJS.Timeout | undefined;
  #deadline: NodeJS.Timeout | undefined;
  #delivery: Promise<void> | undefined;
  #isStopped = false;

  constructor(
    private readonly exchange: Exchange,
    private readonly client: PooledClient,
    private readonly streamOption: unknown,
    private readonly dropConnection: (reason: Error) => void,
  ) {
    const { signals, timeout } = exchange.request;
    for (const signal of signals) signal.addEventListener('abort', this.#interrupt);
    if (timeout) this.#timer = setTimeout(this.#interrupt, timeout);
  }

  /** Gives the next statement of the exchange the whole timeout. */
  restart(): void {
    if (!this.exchange.stoppedBy) this.#timer?.refresh();
  }

  /** Ends the watch. If a cancel request is under way, the result resolves once it can no longer hit anything. */
  stop(): Promise<void> | undefined {
    this.#isStopped = true;
    clearTimeout(this.#timer);
    clearTimeout(this.#deadline);
    for (const signal of this.exchange.request.signals) signal.removeEventListener('abort', this.#interrupt);
    return this.#delivery;
  }

  readonly #interrupt = (): void => {
    if (this.exchange.stoppedBy) return;
    this.exchange.stoppedBy = this.exchange.request.signals.find((signal) => signal.aborted) ?? 'timeout';
    clearTimeout(this.#timer);
    // PGlite has no process to signal.
    if (this.client.processID === null) return;
    this.#deadline = setTimeout(this.#giveUp, patience);
    this.#cancel();
  };

  readonly #cancel = (): void => {
    this.#delivery = sendCancelRequest(this.client, this.streamOption)
      .catch(() => false)
      .then((isSettled) => {
        if (!isSettled) this.#giveUp();
        else if (!this.#isStopped) this.#timer = setTimeout(this.#cancel, repeatAfter);
      });
  };

  readonly #giveUp = (): void => this.dropConnection(new Error('the server did not answer a cancel request'));
}

/** The server closes the socket once it has signalled the backend. Gives false if the request may yet arrive. */
async function sendCancelRequest(client: PooledClient, stream: unknown): Promise<boolean> {
  // A stream that was given ready-made cannot be opened a second time, and host and port may lead elsewhere.
  if (stream && typeof stream !== 'function') return false;
  const { host, port, ssl, sslNegotiation } = client;
  const wire = new (client.connection.constructor as new (options: object) => Wire)({ ssl, sslNegotiation, stream });
  return new Promise((resolve) => {
    const end = (isSettled: boolean): void => {
      clearTimeout(timer);
      wire.stream.destroy();
      resolve(isSettled);
    };
    const timer = setTimeout(end, patience, false);
    const send = (): void => wire.cancel(client.processID as number, client.secretKey as number);
    wire.on('error', () => end(true)).on('end', () => end(true));
    wire.on('sslconnect', send).on('connect', () => {
      if (!ssl) send();
      else if (sslNegotiation !== 'direct') wire.requestSsl();
    });
    if (host.startsWith('/')) wire.connect(`${host}/.s.PGSQL.${port}`);
    else wire.connect(port, host);
  });
}
