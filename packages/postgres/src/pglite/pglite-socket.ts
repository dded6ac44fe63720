import { Duplex } from 'node:stream';
import type { Engine } from './engine';

/** AuthenticationOk, then ReadyForQuery. */
const welcome = Buffer.from('R\0\0\0\x08\0\0\0\0Z\0\0\0\x05I', 'latin1');
/** ReadyForQuery, without its last byte. */
const ready = Buffer.from('Z\0\0\0\x05', 'latin1');
const crashed = new WeakSet<Engine>();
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

  /** The engine takes whole messages, which the pieces of one round trip are only together. */
  override _writev(pieces: { chunk: Buffer }[], done: (error?: Error) => void): void {
    this._write(Buffer.concat(pieces.map(({ chunk }) => chunk)), 'buffer', done);
  }

  async #answer(messages: Buffer): Promise<Buffer | null> {
    const engine = await this.engine();
    if (crashed.has(engine)) throw crashError();
    if (!this.#hasStarted) {
      // The engine's one session outlives each socket, and the last may have been dropped in a transaction.
      this.#hasStarted = true;
      await engine.exec('rollback');
      return welcome;
    }
    if (messages[0] === terminate) return null;
    // Copied, since the engine writes its next answer into the same memory.
    const answer = Buffer.from(await engine.execProtocolRaw(messages));
    if (!endsInSync(messages) || answer.subarray(-6, -1).equals(ready) || awaitsData(answer)) return answer;
    crashed.add(engine);
    throw crashError();
  }
}

/** A Sync, or a simple query: what a sound engine always answers with ReadyForQuery. */
function endsInSync(messages: Buffer): boolean {
  return 'SQ'.includes(lastType(messages));
}

function awaitsData(answer: Buffer): boolean {
  return lastType(answer) === 'G';
}

function lastType(messages: Buffer): string {
  let type = '-';
  for (let at = 0; at + 5 <= messages.length; at += 1 + messages.readUInt32BE(at + 1)) {
    type = String.fromCharCode(messages[at] as number);
  }
  return type;
}

function crashError(): Error {
  return new Error('PGlite has crashed. closePools() lets a new engine start, on the same folder or with empty memory');
}
