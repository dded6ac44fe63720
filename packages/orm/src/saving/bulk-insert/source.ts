import { untilAborted } from '@keelson/postgres';

type Rows = Iterable<object> | AsyncIterable<object>;

/**
 * The rows of an import. An async source must be asked for its first row before anything waits for the database:
 * until it is read, a `readline` drops its lines, and a stream has nobody to hear of its error.
 */
export class Source {
  #started: Promise<Rows> | undefined;
  /** The iterator of a source that has been started, until the loop over its rows takes it over. */
  #unread: AsyncIterator<object> | undefined;

  constructor(
    private readonly rows: Rows,
    private readonly signal: AbortSignal | undefined,
  ) {}

  /** Reads the first row of an async source, once, and gives all the rows. */
  start(): Promise<Rows> {
    this.#started ??= Symbol.asyncIterator in this.rows ? this.#readFirst(this.rows) : Promise.resolve(this.rows);
    return this.#started;
  }

  /** Lets a source that was started and never read close its files. */
  abandon(): void {
    this.#unread?.return?.().catch(() => {});
  }

  async #readFirst(rows: AsyncIterable<object>): Promise<Rows> {
    const iterator = untilAborted(rows, this.signal)[Symbol.asyncIterator]();
    const first = await iterator.next();
    this.#unread = iterator;
    const next = (): Promise<IteratorResult<object>> => {
      if (this.#unread === undefined) return iterator.next();
      this.#unread = undefined;
      return Promise.resolve(first);
    };
    return { [Symbol.asyncIterator]: () => ({ next, return: iterator.return?.bind(iterator) }) };
  }
}
