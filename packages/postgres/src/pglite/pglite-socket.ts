import { Duplex } from 'node:stream';
import type { Engine } from './engine';

/** AuthenticationOk, then ReadyForQuery. */
const welcome = Buffer.from('R\0\0\0\x08\0\0\0\0Z\0\0\0\x05I', 'latin1');
const terminate = 'X'.charCodeAt(0);

/** Looks like a socket to pg, and passes what is written to PGlite. It holds no handle that keeps a process alive. */
export class PgliteSocket extends Duplex {
  #hasStarted = false;

  constructor(private readonly engine: () => Promise<Engine>) {
    super();
  }

  connect(): void {
    process.nextTick(() => this.emit('connect'));
  }

  setNoDelay(): void {}

  ref(): void {}

  unref(): void {}

  override _read(): void {}

  override _write(messages: Buffer, _encoding: string, done: (error?: Error) => void): void {
    this.#answer(messages).then((answer) => {
      this.push(answer);
      done();
    }, done);
  }

  async #answer(messages: Buffer): Promise<Buffer | null> {
    const engine = await this.engine();
    if (!this.#hasStarted) {
      // The engine's one session outlives each socket, and the last may have been dropped in a transaction.
      this.#hasStarted = true;
      await engine.exec('rollback');
      return welcome;
    }
    if (messages[0] === terminate) return null;
    // Copied, since the engine writes its next answer into the same memory.
    return Buffer.from(await engine.execProtocolRaw(messages));
  }
}
