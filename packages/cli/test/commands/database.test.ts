import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { openSession } from '@keelson/postgres';
import { createMarina, type Marina, succeeds } from '../migrations/marina';

function write({ project }: Marina, id: string, steps: string): void {
  project.write(`migrations/${id}.ts`, `export const migration = { format: 1, id: '${id}', up(m) { ${steps} } };`);
}

async function until({ query }: Marina, sql: string): Promise<void> {
  while ((await query(sql)).length === 0) await sleep(25);
}

/** Kills a process once its migration has come to a stop at `gate`, a table that the test has locked. */
async function killAtGate(marina: Marina, lock: string): Promise<{ next: Promise<string> }> {
  const env = { DATABASE_URL: marina.url };
  return openSession({ connection: marina.url }).atomically(async (executor) => {
    await executor.execute(lock);
    const victim = marina.project.start(['database', 'update'], { env });
    await until(marina, `select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`);
    victim.kill('SIGKILL');
    await once(victim, 'close');
    // The victim's statement is still running on the server when the next process starts.
    const child = marina.project.start(['database', 'update'], { env });
    let said = '';
    child.stderr.on('data', (text) => {
      said += text;
    });
    const next = once(child, 'close').then(([code]) => `${code} ${said}`);
    await Promise.race([once(child.stderr, 'data'), next]);
    return { next };
  });
}

test('several processes at once run each migration once, a concurrent index among them', async () => {
  const marina = await createMarina();
  write(marina, '1_Log', `m.sql('create table log (n integer); select pg_sleep(1)');`);
  write(
    marina,
    '2_Index',
    `m.sql('insert into log values (2); select pg_sleep(0.5)');
     m.createIndex({ table: 'log', name: 'ix', columns: [{ name: 'n' }], concurrently: true });
     m.sql('insert into log values (3)');`,
  );
  await Promise.all([1, 2, 3].map(() => succeeds(marina.online('database update'))));
  expect(await marina.query('select n from log order by n')).toEqual(['2', '3']);
});

test('a process that is killed half way leaves nothing, and the next one runs the migration whole', async () => {
  const marina = await createMarina();
  await marina.query('create table gate (n integer)');
  write(marina, '1_Log', `m.sql('create table log as select 1 as n'); m.sql('insert into gate values (1)');`);
  const { next } = await killAtGate(marina, 'lock table gate');
  expect(await next).toMatch(/^0 /);
  expect(await marina.query('select * from log, gate')).toEqual(['1|1']);
});

test('a process that is killed in a step outside the transaction is resumed at that step', async () => {
  const marina = await createMarina();
  await marina.query('create table gate (n integer)');
  write(
    marina,
    '1_Index',
    `m.sql('create table log as select 1 as n');
     m.createIndex({ table: 'gate', name: 'ix', columns: [{ name: 'n' }], concurrently: true });
     m.sql('insert into log values (2)');`,
  );
  const { next } = await killAtGate(marina, 'insert into gate values (1)');
  expect(await next).toMatch(/^0 Waiting for another process/);
  expect(await marina.query(`select n, indisvalid from log, pg_index where indexrelid = 'ix'::regclass`)).toEqual([
    '1|t',
    '2|t',
  ]);
});
