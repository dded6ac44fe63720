import { openSession, type Session, type SessionOptions } from '@keelson/postgres';
import { createTestDatabase, type TestDatabase } from 'keelson/testing';
import { idleClock } from '../../src/protocol/exchange';

export interface Fixture {
  readonly url: string;
  open(options?: SessionOptions): Session;
}

/** A database for the test file. `reset` runs before each test. */
export function useDatabase(reset?: string): Fixture {
  let database: TestDatabase;
  const open = (options?: SessionOptions): Session => openSession({ connection: database.url, ...options });
  beforeAll(async () => {
    database = await createTestDatabase();
  });
  if (reset) beforeEach(() => open().executeScript(reset));
  afterAll(() => database.drop());
  return {
    get url() {
      return database.url;
    },
    open,
  };
}

export const notesTable = 'drop table if exists notes; create table notes (id int primary key)';

export function addNote(executor: Pick<Session, 'execute'>, id: number): Promise<unknown> {
  return executor.execute(insertNote, [String(id)]);
}

const insertNote = { sql: 'insert into notes values ($1)' };

export async function noteIds(session: Session): Promise<number[]> {
  return (await session.execute('select id from notes order by id')).rows.map(([id]) => Number(id));
}

/** The first column of the first row. */
export async function scalar(executor: Pick<Session, 'execute'>, sql: string, ...parameters: (string | null)[]) {
  return (await executor.execute(sql, parameters, { intent: 'read' })).rows[0]?.[0];
}

export async function failureOf(work: Promise<unknown>): Promise<any> {
  return work.then(
    () => Promise.reject(new Error('It was expected to fail.')),
    (error) => error,
  );
}

/** Polls until `probe` gives something. The test's own time limit ends a wait that is in vain. */
export async function eventually<T>(probe: () => Promise<T> | T): Promise<NonNullable<T>> {
  for (;;) {
    const found = await probe();
    if (found) return found;
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
}

/** The process id of a backend of this database, once it waits for a lock or in `pg_sleep`. */
export async function waitingBackend(observer: Session): Promise<string> {
  const waiting = `select pid from pg_stat_activity
    where datname = current_database() and (wait_event = 'PgSleep' or wait_event_type = 'Lock')`;
  const pid = await eventually(() => scalar(observer, waiting));
  // A connection that fails at once is taken to have been dead already.
  const since = idleClock();
  await eventually(() => idleClock() - since > 15);
  return pid;
}

/** A promise that the test resolves. */
export function gate(): { opened: Promise<void>; open(): void } {
  let open!: () => void;
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { opened, open };
}
