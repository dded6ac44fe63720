import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

/** A loopback proxy in front of a test's own server, which can fail as networks do. */
export class FaultyProxy {
  url = '';
  /** Milliseconds for which a cancel request is held back. */
  cancelDelay = 0;
  /** While set, nothing is passed on in either direction. */
  isSilent = false;
  /** The proxy goes silent at the next message that matches. */
  silentFrom: RegExp | undefined;
  /** While set, a server's last words and its closing reach the client only when the client next speaks. */
  holdsAnswers = false;
  /** How often a client has spoken after an answer, on any connection. */
  trips = 0;
  #cut: { pattern: RegExp; when: 'before' | 'after' } | undefined;
  readonly #sockets = new Set<Socket>();
  readonly #listener = createServer({ noDelay: true }, (client) => this.#serve(client));

  private constructor(private readonly serverPort: number) {}

  static async before(server: { url: string; port: number }): Promise<FaultyProxy> {
    const proxy = new FaultyProxy(server.port);
    await once(proxy.#listener.listen(0, '127.0.0.1'), 'listening');
    proxy.url = server.url.replace(`:${server.port}/`, `:${(proxy.#listener.address() as AddressInfo).port}/`);
    return proxy;
  }

  /** Cuts the next connection that sends matching text: before the server gets it, or after the server has answered. */
  cutAt(pattern: RegExp, when: 'before' | 'after'): void {
    this.#cut = { pattern, when };
  }

  /** The round trips that `work` makes. */
  async tripsOf(work: () => Promise<unknown>): Promise<number> {
    const before = this.trips;
    await work();
    return this.trips - before;
  }

  cutAll(): void {
    for (const socket of this.#sockets) socket.destroy();
  }

  async close(): Promise<void> {
    this.cutAll();
    await new Promise((resolve) => this.#listener.close(resolve));
  }

  #serve(client: Socket): void {
    const server = connect({ port: this.serverPort, host: '127.0.0.1', noDelay: true });
    let dropsAnswer = false;
    let hasBeenAnswered = true;
    const held: Buffer[] = [];
    for (const [socket, other] of [
      [client, server],
      [server, client],
    ] as const) {
      this.#sockets.add(socket);
      socket.on('error', () => {});
      socket.on('close', () => {
        this.#sockets.delete(socket);
        if (socket === client || held.length === 0) other.destroySoon();
      });
    }
    client.on('data', (data) => {
      if (hasBeenAnswered) this.trips++;
      hasBeenAnswered = false;
      if (this.silentFrom?.test(data.toString('latin1'))) [this.isSilent, this.silentFrom] = [true, undefined];
      if (this.isSilent) return;
      if (held.length > 0) return void client.end(Buffer.concat(held));
      const isCancel = data.length === 16 && data.readInt32BE(4) === 80_877_102;
      if (isCancel) return void setTimeout(() => server.write(data), this.cancelDelay);
      const cut = this.#cut?.pattern.test(data.toString('latin1')) ? this.#cut : undefined;
      if (cut) this.#cut = undefined;
      if (cut?.when === 'before') return void client.destroy();
      dropsAnswer ||= cut !== undefined;
      server.write(data);
    });
    server.on('data', (data) => {
      hasBeenAnswered = true;
      if (dropsAnswer) client.destroy();
      else if (this.holdsAnswers && data.includes('FATAL')) held.push(data);
      else if (!this.isSilent) client.write(data);
    });
  }
}
