import type { CellForm, CellRow } from '../contracts/session';
import { int32At, readDataRow } from './data-row';
import type { Wire } from './pg-internals';

const DATA_ROW = 68;
/** A message starts with its type, in one byte, and its length, in four. */
const HEADER = 5;

interface Receiver {
  readonly rows: CellRow[];
  readonly cellForms?: readonly CellForm[] | undefined;
}

/**
 * Stands between a socket and pg's parser, and reads the rows of Keelson's own statements in half the parser's time.
 * All else goes on to pg in the order in which it came, and so does a row that is cut by the end of a chunk.
 */
export class RowIntake {
  /** Absent unless the statement that is running is Keelson's. */
  receiver: Receiver | undefined;
  /** Bytes still to come of a message that pg has the start of. */
  #owed = 0;
  #partOfHeader: Buffer | undefined;

  constructor(private readonly passOn: (bytes: Buffer) => void) {}

  readonly receive = (chunk: Buffer): void => {
    const bytes = this.#partOfHeader ? Buffer.concat([this.#partOfHeader, chunk]) : chunk;
    let handled = 0;
    let at = this.#owed;
    while (at + HEADER <= bytes.length) {
      const end = at + 1 + (int32At(bytes, at + 1) >>> 0);
      if (bytes[at] === DATA_ROW && end <= bytes.length) {
        // What came before may start or end a statement, so pg sees it first.
        if (handled < at) this.passOn(bytes.subarray(handled, at));
        this.receiver?.rows.push(readDataRow(bytes, at + HEADER, this.receiver.cellForms));
        handled = this.receiver ? end : at;
      }
      at = end;
    }
    const framed = Math.min(at, bytes.length);
    this.#owed = at - framed;
    this.#partOfHeader = framed < bytes.length ? bytes.subarray(framed) : undefined;
    if (handled < framed) this.passOn(framed - handled === bytes.length ? bytes : bytes.subarray(handled, framed));
  };
}

const intakes = new WeakMap<Wire, RowIntake>();

/**
 * Gives a connection an intake. It must not have connected yet, since messages can only be told apart from the first
 * byte on. Should pg ever listen to its socket in another way, there is no intake, and pg reads every row.
 */
export function installRowIntake(wire: Wire): void {
  const { attachListeners } = wire;
  wire.attachListeners = (stream): void => {
    const wasHeard = stream.listenerCount('data') > 0;
    attachListeners?.call(wire, stream);
    const [parse, another] = stream.listeners('data') as ((bytes: Buffer) => void)[];
    if (wasHeard || parse === undefined || another !== undefined) return;
    const intake = new RowIntake(parse);
    stream.on('data', intake.receive).off('data', parse);
    // Ahead of pg's own listener, which starts the next statement.
    wire.prependListener('readyForQuery', () => {
      intake.receiver = undefined;
    });
    intakes.set(wire, intake);
  };
}

/** Sends the rows of the statement that is about to start to `receiver`, if the connection has an intake. */
export function directRows(wire: Wire, receiver: Receiver): void {
  const intake = intakes.get(wire);
  if (intake) intake.receiver = receiver;
}
