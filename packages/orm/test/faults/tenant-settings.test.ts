import { randomBytes } from 'node:crypto';
import { openSession } from '@keelson/postgres';
import { Column, ConnectionError, DbContext, type DbContextOptions } from 'keelson';
import { sql } from 'kysely';
import { failureOf, useDatabase } from '../../../postgres/test/support/database';

class Task {
  @Column() id!: number;
  @Column() org!: number;
  @Column() done!: number;
}

class App extends DbContext {
  tasks = this.set(Task);
}

const database = useDatabase();
const role = `member_${randomBytes(4).toString('hex')}`;
const admin = () => openSession({ connection: database.url });
const open = (settings: DbContextOptions['settings']) =>
  new App({ connection: { connectionString: database.url, application_name: role }, pool: { max: 5 }, settings });

describe('under a policy', () => {
  beforeAll(() =>
    admin().executeScript(`
      ${open({}).database.createScript()}
      insert into tasks (org, done) select n % 50, 0 from generate_series(1, 150) n;
      create role ${role};
      grant all on tasks to ${role};
      alter table tasks enable row level security;
      create policy own on tasks using (org = nullif(current_setting('app.org', true), '')::int)`),
  );
  afterAll(() => admin().executeScript(`drop owned by ${role}; drop role ${role}`));

  test("fifty tenants on a pool of five never see another's row or setting, through cancels and killed backends", async () => {
    let checked = 0;
    const tenants = Array.from({ length: 50 }, async (_, org) => {
      const expectOwn = (rows: readonly { org: number }[]) => {
        expect(rows.map((row) => row.org)).toEqual([org, org, org]);
        checked++;
      };
      const jobs: ((db: App) => Promise<unknown>)[] = [
        async (db) => expectOwn(await db.tasks.toArray()),
        async (db) => expectOwn((await sql<Task>`select org from tasks`.execute(db.kysely)).rows),
        async (db) => expect(await db.tasks.executeUpdate({ done: 1 }, { allRows: true })).toBe(3),
        async (db) => {
          const rows = [];
          for await (const task of db.tasks.stream({ batchSize: 1 })) rows.push(task);
          expectOwn(rows);
        },
        (db) =>
          db.transaction(async () => {
            for (const task of await db.tasks.toArray()) task.done++;
            await db.saveChanges();
            expectOwn(await db.tasks.toArray());
          }),
        (db) => failureOf(db.tasks.fromSql`select tasks.* from tasks, pg_sleep(9)`.toArray({ timeout: 5 })),
        (db) => failureOf(sql`reset role; select pg_terminate_backend(pg_backend_pid())`.execute(db.kysely)),
        async () => {
          const seen = sql`select nullif(current_setting('app.org', true), '') as org, current_setting('role') as role`;
          expect((await seen.execute(open(undefined).kysely)).rows).toEqual([{ org: null, role: 'none' }]);
        },
      ];
      for (let step = 0; step < jobs.length; step++) {
        await jobs[(org + step) % jobs.length]!(open({ 'app.org': org, role })).catch((error) => {
          // A stream that lent its connection to a backend's killer is lost with it, and is read again.
          if (!(error instanceof ConnectionError)) throw error;
          step--;
        });
      }
    });
    await Promise.all(tenants);
    expect(checked).toBe(200);
  });

  test("a save cannot write another tenant's row", async () => {
    const db = open({ 'app.org': 1, role });
    db.tasks.add({ org: 2, done: 0 });
    await expect(db.saveChanges()).rejects.toThrow(/row-level security/);
  });

  test('a context keeps the settings that it was made with', async () => {
    const settings = { 'app.org': 1, role };
    const db = open(settings);
    settings['app.org'] = 2;
    expect(await db.tasks.select((t) => t.org).toArray()).toEqual([1, 1, 1]);
  });
});
