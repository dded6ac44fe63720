import { openSession } from '@keelson/postgres';
import {
  CommitUnknownError,
  ConnectionError,
  EntityState,
  OperationCanceledError,
  StatementTimeoutError,
  sql,
} from 'keelson';
import { Pool } from 'pg';
import { failureOf, scalar, waitingBackend } from '../../../postgres/test/support/database';
import { FaultyProxy } from '../../../postgres/test/support/proxy';
import { describeOnOwnServer } from '../../../postgres/test/support/servers';
import { Bank, books, move, openAccounts } from './bank';

const untouched = { balances: [1000, 1000], entries: 0 };
const moved = { balances: [990, 1010], entries: 2 };

describeOnOwnServer('a context whose connection fails', (server) => {
  let proxy: FaultyProxy;
  let pool: Pool;
  let db: Bank;
  const admin = () => openSession({ connection: server().url });
  const terminate = () =>
    scalar(admin(), `select pg_terminate_backend(pid, 5000) from pg_stat_activity where application_name = 'bank'`);

  beforeEach(async () => {
    await openAccounts(server().url, 2);
    proxy = await FaultyProxy.before(server());
    pool = new Pool({ connectionString: proxy.url, max: 1, application_name: 'bank' });
    db = new Bank({ connection: pool });
  });

  afterEach(async () => {
    await db.dispose();
    expect(pool.totalCount - pool.idleCount).toBe(0);
    await pool.end();
    await proxy.close();
  });

  test.each([
    ['as its rows', () => db.accounts.fromSql`select * from accounts where nextval('calls') > 0 limit 1`.toArray()],
    ['in a filter', () => db.accounts.where((a) => sql`(select nextval('calls')) > 0`.and(a.id.eq(1))).count()],
  ])("a query with a user's SQL %s is not sent again when its answer is lost", async (_, query) => {
    await admin().executeScript('drop sequence if exists calls; create sequence calls');
    proxy.cutAt(/nextval/, 'after');
    await expect(query()).rejects.toThrow(ConnectionError);
    expect(await scalar(admin(), 'select last_value from calls')).toBe('1');
  });

  /** Makes the second statement of a save wait on the server, when the first has written its rows. */
  async function stallSaves(): Promise<() => Promise<void>> {
    await admin().executeScript(`
      create function stall() returns trigger language plpgsql as $$ begin
        if current_setting('bank.written', true) = 'yes' then perform pg_sleep(60); end if;
        perform set_config('bank.written', 'yes', true);
        return null;
      end $$;
      create trigger stall before update on accounts execute function stall();
      create trigger stall before insert on entries execute function stall()`);
    return () => admin().executeScript('drop function stall cascade');
  }

  async function expectNothingSavedThenRetry(): Promise<void> {
    expect(await books(server().url)).toEqual(untouched);
    expect(db.entry((await db.accounts.find(1))!).state).toBe(EntityState.Modified);
    expect(await db.saveChanges()).toBe(4);
    expect(await books(server().url)).toEqual(moved);
  }

  describe.each([
    ['its backend is terminated', terminate],
    [
      'the server restarts',
      () =>
        server()
          .stop()
          .then(() => server().start()),
    ],
    ['the connection is cut', async () => proxy.cutAll()],
  ])('because %s', (_, fault) => {
    test('between a read and a save, the save works', async () => {
      await move(db, 1, 2, 10);
      await fault();
      await db.saveChanges();
      expect(await books(server().url)).toEqual(moved);
    });

    test('half way through a save, nothing is stored, and the same save then works', async () => {
      await move(db, 1, 2, 10);
      const resume = await stallSaves();
      const saving = failureOf(db.saveChanges());
      await waitingBackend(admin());
      await fault();
      expect((await saving).name).toBe('ConnectionError');
      await terminate();
      await resume();
      await expectNothingSavedThenRetry();
    });

    test('after a save in a transaction, the tracker is as before it', async () => {
      await move(db, 1, 2, 10);
      const work = db.transaction(async () => {
        await db.saveChanges();
        await fault();
        await db.accounts.count();
      });
      await expect(work).rejects.toThrow(ConnectionError);
      await expectNothingSavedThenRetry();
    });

    test('in a stream, the loop throws and the next query works', async () => {
      const reading = async () => {
        for await (const _ of db.accounts.stream({ batchSize: 1 })) await fault();
      };
      await expect(reading()).rejects.toThrow(ConnectionError);
      expect(await db.accounts.count()).toBe(2);
    });
  });

  test.each([
    ['before', untouched],
    ['after', moved],
  ] as const)(
    'a save cut %s its commit arrives is reported as unknown, and is whole or absent',
    async (when, stored) => {
      await move(db, 1, 2, 10);
      proxy.cutAt(/commit/, when);
      await expect(db.saveChanges()).rejects.toThrow(CommitUnknownError);
      expect(await books(server().url)).toEqual(stored);
    },
  );

  test('a save that is aborted or times out is canceled on the server, and can be tried again', async () => {
    await move(db, 1, 2, 10);
    const resume = await stallSaves();
    const controller = new AbortController();
    const saving = failureOf(db.saveChanges({ signal: controller.signal }));
    await waitingBackend(admin());
    controller.abort();
    expect(await saving).toBeInstanceOf(OperationCanceledError);
    await expect(db.saveChanges({ timeout: 200 })).rejects.toThrow(StatementTimeoutError);
    await resume();
    await expectNothingSavedThenRetry();
  });

  test('a save in the loop of a stream that holds the only connection is stored', async () => {
    for await (const { id } of db.accounts.stream({ batchSize: 1 })) {
      db.entries.add({ accountId: id, amount: 0 });
      await db.saveChanges();
    }
    expect((await books(server().url)).entries).toBe(2);
  });

  test('queries and saves recover when a migration changes the types under their statements', async () => {
    await move(db, 1, 2, 5);
    await db.saveChanges();
    await admin().executeScript(
      'alter table accounts alter balance type bigint; alter table entries alter id type bigint',
    );
    db.changeTracker.clear();
    await move(db, 1, 2, 5);
    await db.saveChanges();
    expect(await books(server().url)).toEqual({ ...moved, entries: 4 });
  });
});
