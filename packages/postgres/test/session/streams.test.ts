import { ConfigurationError, OperationCanceledError, type Session } from '@keelson/postgres';
import { addNote, eventually, failureOf, noteIds, notesTable, scalar, useDatabase } from '../support/database';

const database = useDatabase(notesTable);
const series = { sql: 'select generate_series(1, $1::int)' };
const upTo = (count: number) => Array.from({ length: count }, (_, index) => index + 1);

async function* numbers(session: Session, count: number, batchSize = 2, statement = series) {
  for await (const batch of session.stream(statement, [String(count)], { batchSize, intent: 'read' })) {
    for (const [value] of batch) yield Number(value);
  }
}

async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}

describe.each([true, false])('with prepare: %s', (prepare) => {
  const open = () => database.open({ prepare, pool: { max: 1, waitTimeout: 5000 } });
  const isClean = async (session: Session) =>
    expect(await scalar(session, `select count(*) from pg_cursors where name <> ''`)).toBe('0');

  test.each([0, 1, 4, 5])('%i rows come in batches', async (count) => {
    const batches = await collect(open().stream(series, [String(count)], { batchSize: 2 }));
    expect(batches.flat(2).map(Number)).toEqual(upTo(count));
    expect(batches).toHaveLength(Math.ceil(count / 2));
  });

  test('rows that were not asked for are never computed, and a break gives the connection back', async () => {
    const session = open();
    for await (const value of numbers(session, 2e9)) if (value === 3) break;
    await isClean(session);
  });

  test('an error half way comes after the rows before it, and gives the connection back', async () => {
    const session = open();
    const seen: number[] = [];
    const reading = async () => {
      for await (const value of numbers(session, 9, 2, { sql: 'select 12 / (5 - generate_series(1, $1::int))' })) {
        seen.push(value);
      }
    };
    expect(await failureOf(reading())).toMatchObject({ sqlState: '22012' });
    expect(seen).toEqual([3, 4, 6, 12]);
    await isClean(session);
  });

  test('an abort between batches ends the stream', async () => {
    const session = open();
    const controller = new AbortController();
    const batches = session.stream(series, ['9'], { batchSize: 2, signal: controller.signal })[Symbol.asyncIterator]();
    await batches.next();
    controller.abort();
    await expect(batches.next()).rejects.toThrow(OperationCanceledError);
    await isClean(session);
  });

  test('an abort frees the connection of a reader that has stalled', async () => {
    const [session, controller] = [open(), new AbortController()];
    const batches = session.stream(series, ['9'], { batchSize: 2, signal: controller.signal })[Symbol.asyncIterator]();
    await batches.next();
    controller.abort();
    const holders = `select count(*) from pg_stat_activity where datname = current_database() and state like 'idle in%'`;
    await eventually(async () => (await scalar(database.open({ pool: { max: 7 } }), holders)) === '0');
    await expect(batches.next()).rejects.toThrow(OperationCanceledError);
  });

  test('disposing of the session closes a stream that was left, which then does not pass for complete', async () => {
    const session = open();
    const left = numbers(session, 9, 1);
    await left.next();
    await session.dispose();
    await isClean(open());
    await expect(left.next()).rejects.toThrow(/disposed/);
  });

  test('inside a transaction, queries and nested transactions run between batches', async () => {
    const session = open();
    await session.transaction(async () => {
      for await (const value of numbers(session, 5)) {
        await session.transaction(() => addNote(session, value === 3 ? 1 : value)).catch(() => {});
      }
      const outer = numbers(session, 3, 1);
      await outer.next();
      expect(await session.transaction(() => collect(outer))).toEqual([2, 3]);
      await isClean(session);
    });
    expect(await noteIds(session)).toEqual([1, 2, 4, 5]);
  });
});

test('a streamed write is committed', async () => {
  const session = database.open();
  const insert = { sql: 'insert into notes select generate_series(1, $1::int) returning id' };
  expect(await collect(numbers(session, 3, 2, insert))).toEqual([1, 2, 3]);
  expect(await noteIds(session)).toEqual([1, 2, 3]);
});

describe('when streams hold every connection', () => {
  const open = (max: number) => database.open({ pool: { max, waitTimeout: 20_000 } });

  test('a write in the loop is committed at once, and stays when the loop fails', async () => {
    const session = open(1);
    const loop = async () => {
      for await (const value of numbers(session, 9)) {
        await session.atomically((executor) => addNote(executor, value));
        expect(await noteIds(database.open())).toEqual(upTo(value));
        if (value === 5) throw new Error('stop');
      }
    };
    await expect(loop()).rejects.toThrow('stop');
    expect(await noteIds(session)).toEqual(upTo(5));
    expect(await scalar(session, `select count(*) from pg_cursors where name <> ''`)).toBe('0');
  });

  test('more nested streams than connections, each with queries in its loop, all finish', async () => {
    const totals = upTo(6).map(async () => {
      const session = open(2);
      let total = 0;
      for await (const outer of numbers(session, 3)) {
        for await (const inner of numbers(session, 3))
          total += Number(await scalar(session, `select ${outer * inner}`));
      }
      return total;
    });
    expect(await Promise.all(totals)).toEqual(Array(6).fill(36));
  });

  test('two streams that are opened together can be read in step', async () => {
    const session = open(1);
    const both = [numbers(session, 3, 1), numbers(session, 3, 1)];
    const step = async () => (await Promise.all(both.map((each) => each.next()))).map(({ value }) => value ?? 'end');
    expect([await step(), await step(), await step(), await step()].join(' ')).toBe('1,1 2,2 3,3 end,end');
  });

  test('a lent connection that is lost fails its stream, and no later borrower', async () => {
    const session = open(1);
    const rows = numbers(session, 9, 1);
    await rows.next();
    const killing = failureOf(session.execute('select pg_terminate_backend(pg_backend_pid())'));
    await Promise.all([killing, addNote(session, 1), addNote(session, 2)]);
    expect(await failureOf(rows.next())).toMatchObject({ name: 'ConnectionError' });
    expect(await noteIds(session)).toEqual([1, 2]);
  });

  test("an error in a later row is the stream's, not the borrower's", async () => {
    const session = open(1);
    const rows = numbers(session, 9, 1, { sql: 'select 12 / (5 - generate_series(1, $1::int))' });
    await rows.next();
    await addNote(session, 1);
    expect(await failureOf(rows.next())).toMatchObject({ sqlState: '22012' });
    expect(await noteIds(session)).toEqual([1]);
  });
});

test('a batch size that makes no sense is refused', async () => {
  await expect(collect(numbers(database.open(), 3, 0))).rejects.toThrow(ConfigurationError);
});
