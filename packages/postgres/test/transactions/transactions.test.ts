import {
  ConfigurationError,
  type LogEvent,
  OperationCanceledError,
  TransactionConflictError,
  TransactionError,
  UniqueViolationError,
} from '@keelson/postgres';
import fc from 'fast-check';
import { addNote, failureOf, gate, noteIds, notesTable, scalar, useDatabase } from '../support/database';

const database = useDatabase(notesTable);
const boom = new Error('boom');

test('work is stored when the callback resolves, and unseen by others until then', async () => {
  const session = database.open();
  const result = await session.transaction(async () => {
    await addNote(session, 1);
    expect([session.inTransaction, await noteIds(session), await noteIds(database.open())]).toEqual([true, [1], []]);
    return 'done';
  });
  expect([result, session.inTransaction, await noteIds(session)]).toEqual(['done', false, [1]]);
});

test("a callback's error rolls back and comes out as it is", async () => {
  const session = database.open();
  await expect(session.transaction(() => addNote(session, 1).then(() => Promise.reject(boom)))).rejects.toBe(boom);
  expect(await noteIds(session)).toEqual([]);
});

test('a swallowed error is never reported as a commit', async () => {
  const session = database.open();
  const error = await failureOf(
    session.transaction(async () => {
      await addNote(session, 1);
      await addNote(session, 1).catch(() => {});
      await expect(addNote(session, 2)).rejects.toThrow(/nested transaction/);
    }),
  );
  expect(error).toBeInstanceOf(TransactionError);
  expect(error.cause).toBeInstanceOf(UniqueViolationError);
  expect(await noteIds(session)).toEqual([]);
});

test('an error swallowed in a nested transaction undoes that one alone', async () => {
  const session = database.open();
  await session.transaction(async () => {
    await addNote(session, 1);
    const nested = session.transaction(async () => {
      await addNote(session, 2);
      await addNote(session, 1).catch(() => {});
    });
    await expect(nested).rejects.toThrow(TransactionError);
    await addNote(session, 3);
  });
  expect(await noteIds(session)).toEqual([1, 3]);
});

test('a constraint that fails at the commit is thrown, and the undo work runs', async () => {
  const session = database.open();
  await session.executeScript('alter table notes drop constraint notes_pkey, add unique (id) initially deferred');
  const undo = jest.fn();
  const work = session.transaction(async () => {
    session.onRollback(undo);
    await Promise.all([addNote(session, 1), addNote(session, 1)]);
  });
  await expect(work).rejects.toThrow(UniqueViolationError);
  expect(undo).toHaveBeenCalledTimes(1);
});

test('any tree of parallel statements and nested transactions keeps exactly the parts that succeeded', async () => {
  type Part = 'insert' | { parts: Part[]; ending: 'commit' | 'throw' | 'fail' };
  const { part } = fc.letrec<{ part: Part }>((tie) => ({
    part: fc.oneof(
      { maxDepth: 4 },
      fc.constant('insert' as const),
      fc.record({ parts: fc.array(tie('part'), { maxLength: 4 }), ending: fc.constantFrom('commit', 'throw', 'fail') }),
    ),
  }));
  const session = database.open({ pool: { max: 2 } });
  await fc.assert(
    fc.asyncProperty(fc.array(part, { maxLength: 4 }), async (parts) => {
      await session.execute('delete from notes');
      let lastId = 0;
      const undone: number[] = [];
      const run = async (each: Part): Promise<number[]> => {
        if (each === 'insert') {
          const id = ++lastId;
          await addNote(session, id);
          session.onRollback(() => undone.push(id));
          return [id];
        }
        const nested = session.transaction(async () => {
          const kept = await Promise.all(each.parts.map(run));
          if (each.ending === 'throw') throw boom;
          if (each.ending === 'fail') await session.execute('select 1 / 0');
          return kept.flat();
        });
        return nested.catch((error) => (each.ending === 'commit' ? Promise.reject(error) : []));
      };
      const kept = (await Promise.all(parts.map(run))).flat();
      expect(await noteIds(session)).toEqual(kept.sort((a, b) => a - b));
      expect(new Set([...kept, ...undone]).size).toBe(lastId);
      expect(kept.length + undone.length).toBe(lastId);
    }),
    { seed: 7 },
  );
});

test('more transactions on one session than the pool has connections all finish, each on its own', async () => {
  const session = database.open({ pool: { max: 2 } });
  const ids = Array.from({ length: 30 }, (_, index) => index);
  const transactionIds = await Promise.all(
    ids.map((id) =>
      session.transaction(async () => {
        await addNote(session, id);
        const seen = await Promise.all([1, 2].map(() => scalar(session, 'select pg_current_xact_id()')));
        expect(seen[0]).toBe(seen[1]);
        return seen[0];
      }),
    ),
  );
  expect(new Set(transactionIds).size).toBe(30);
  expect(await noteIds(session)).toEqual(ids);
});

test("a session keeps its transaction inside another session's", async () => {
  const [one, other] = [database.open(), database.open()];
  const work = one.transaction(async () => {
    await other.transaction(() => Promise.all([addNote(one, 1), addNote(other, 2)]));
    throw boom;
  });
  await expect(work).rejects.toBe(boom);
  expect(await noteIds(one)).toEqual([2]);
});

test.each(['commits', 'rolls back'])('work that outlives a transaction that %s is refused', async (ending) => {
  const session = database.open();
  const later = gate();
  let stray!: Promise<unknown>[];
  const work = session.transaction(async () => {
    stray = [
      later.opened.then(() => addNote(session, 1)),
      later.opened.then(() => session.atomically((executor) => addNote(executor, 2))),
    ].map(failureOf);
    if (ending !== 'commits') throw boom;
  });
  await work.catch(() => {});
  later.open();
  for (const error of await Promise.all(stray)) expect(error.message).toMatch(/transaction that has ended/);
  expect(await noteIds(session)).toEqual([]);
});

test('a nested transaction that awaits work of the outer one is told so, and does not hang', async () => {
  const session = database.open({ pool: { waitTimeout: 200 } });
  const work = session.transaction(async () => {
    const started = gate();
    const outerWork = started.opened.then(() => addNote(session, 1));
    await session.transaction(() => {
      started.open();
      return outerWork;
    });
  });
  await expect(work).rejects.toThrow(/cannot await work of the transaction around it/);
});

test('statements after a commit in SQL are refused, not stored one by one', async () => {
  const session = database.open();
  const work = session.transaction(async () => {
    await session.executeScript('commit');
    await addNote(session, 1);
  });
  await expect(work).rejects.toThrow(/has ended it/);
  expect(await noteIds(session)).toEqual([]);
});

test('a first statement that was never sent does not take the `begin` with it', async () => {
  const session = database.open();
  const work = session.transaction(async () => {
    await session.execute('select \0').catch(() => {});
    await addNote(session, 1);
    throw boom;
  });
  await expect(work).rejects.toBe(boom);
  expect(await noteIds(session)).toEqual([]);
});

test('undo work runs latest first, that of finished savepoints too, and never after a commit', async () => {
  const session = database.open();
  const undone: string[] = [];
  await session.transaction(async () => session.onRollback(() => undone.push('committed')));
  const work = session.transaction(async () => {
    session.onRollback(() => undone.push('first'));
    await session.transaction(async () => session.onRollback(() => undone.push('inner')));
    session.onRollback(() => undone.push('outer'));
    throw boom;
  });
  await expect(work).rejects.toBe(boom);
  expect(undone).toEqual(['outer', 'inner', 'first']);
});

test('isolation and read-only mode reach the server, and a nested read-only ends with its savepoint', async () => {
  const session = database.open();
  const isolation = () => scalar(session, 'show transaction_isolation');
  expect(await session.transaction(isolation, { isolationLevel: 'serializable' })).toBe('serializable');
  const readOnly = () => session.transaction(() => addNote(session, 1), { readOnly: true });
  expect(await failureOf(readOnly())).toMatchObject({ sqlState: '25006' });
  await session.transaction(async () => {
    expect(await failureOf(readOnly())).toMatchObject({ sqlState: '25006' });
    await session.transaction(isolation, { readOnly: true });
    await addNote(session, 2);
  });
  expect(await noteIds(session)).toEqual([2]);
});

test('an isolation level that is unknown, or that a savepoint cannot give, is refused', async () => {
  const session = database.open();
  const at = (isolationLevel: any) => session.transaction(async () => {}, { isolationLevel });
  await expect(at('serializable; drop table notes')).rejects.toThrow(ConfigurationError);
  await expect(session.transaction(() => at('serializable'))).rejects.toThrow(/outermost/);
});

test('a signal that aborts before the commit rolls the transaction back', async () => {
  const session = database.open();
  const controller = new AbortController();
  const work = session.transaction(() => addNote(session, 1).then(() => controller.abort()), controller);
  await expect(work).rejects.toThrow(OperationCanceledError);
  expect(await noteIds(session)).toEqual([]);
});

test('atomically is a transaction, or a savepoint in one, whose control travels with its statements', async () => {
  const events: LogEvent[] = [];
  const session = database.open({ log: (event) => events.push(event) });
  await session.atomically(async () => {});
  expect(events).toEqual([]);
  await session.transaction(async () => {
    await session.atomically((executor) => addNote(executor, 1));
    await session.atomically((executor) => addNote(executor, 2));
  });
  const roundTrips = events.filter(({ duration }) => duration > 0).map(({ sql }) => sql.split(' ')[0]);
  expect(roundTrips).toEqual(['insert', 'insert', 'commit']);
  const failing = session.atomically((executor) => Promise.all([addNote(executor, 3), addNote(executor, 1)]));
  await expect(failing).rejects.toThrow(UniqueViolationError);
  expect(await noteIds(session)).toEqual([1, 2]);
});

describe('retry', () => {
  const conflict = `do $$ begin raise exception using errcode = '40001'; end $$`;

  test('is off unless asked for, is bounded, and is only for conflicts', async () => {
    const session = database.open();
    const attempts = async (sql: string, retry?: any) => {
      const work = jest.fn(() => session.execute(sql));
      const error = await failureOf(session.transaction(work, { retry }));
      return [work.mock.calls.length, error instanceof TransactionConflictError];
    };
    expect(await attempts(conflict)).toEqual([1, true]);
    expect(await attempts(conflict, { attempts: 3 })).toEqual([3, true]);
    expect(await attempts('select 1 / 0', true)).toEqual([1, false]);
  });

  test('sees a conflict that the callback swallowed', async () => {
    const session = database.open();
    let attempt = 0;
    const work = async () => {
      await addNote(session, ++attempt);
      if (attempt === 1) await session.execute(conflict).catch(() => {});
    };
    await session.transaction(work, { retry: true });
    expect(await noteIds(session)).toEqual([2]);
  });

  test('runs the loser of a real deadlock again', async () => {
    const session = database.open();
    const gates = [gate(), gate()];
    let attempts = 0;
    const worker = (own: number) => async () => {
      attempts++;
      await session.execute(`select pg_advisory_xact_lock(${own})`);
      gates[own]!.open();
      await gates[1 - own]!.opened;
      await session.execute(`select pg_advisory_xact_lock(${1 - own})`);
      await addNote(session, own);
    };
    await Promise.all([0, 1].map((own) => session.transaction(worker(own), { retry: true })));
    expect(attempts).toBeGreaterThan(2);
    expect(await noteIds(session)).toEqual([0, 1]);
  });
});
