import { writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { closePools, DbContext, type MigrateOptions } from 'keelson';
import { createTestDatabase } from 'keelson/testing';
import pg from 'pg';
import { writeMigrations } from './shop-project.ts';
import { type Stall, whileWriting } from './writer.ts';

// How long migrations keep a writer waiting. docs/deploying-migrations.md has the method and the figures.

const SHOPS = 1000;
const READER_SECONDS = 10;

const { values: flags } = parseArgs({
  options: { rows: { type: 'string', default: '3000000' }, script: { type: 'string' } },
});
const rows = Number(flags.rows);
if (!Number.isInteger(rows) || rows < 1) throw new Error('--rows takes a whole number above 0.');

class Store extends DbContext {}

function print(what: string, { time, longest, writes }: Stall): void {
  const seconds = (milliseconds: number): string => `${(milliseconds / 1000).toFixed(2)} s`;
  console.log(
    `| ${what} | ${seconds(time)} | ${seconds(longest)} | ${((100 * longest) / time).toFixed(1)}% | ${writes} |`,
  );
}

async function measure(online: boolean): Promise<void> {
  const { migrations, script } = await writeMigrations(online);
  if (online && flags.script !== undefined) writeFileSync(flags.script, script);
  await using database = await createTestDatabase();
  await using db = new Store({ connection: database.url });
  const migrate = (options: MigrateOptions) => db.database.migrate({ migrations, onProgress: () => {}, ...options });
  const other = new pg.Client(database.url);
  await other.connect();
  try {
    await migrate({ target: 'Start' });
    await other.query(`insert into shops (id) select generate_series(1, ${SHOPS})`);
    await other.query(`insert into items (shop, code, price, label)
      select 1 + n % ${SHOPS}, md5(n::text), n % 500, case when n % 10 > 0 then 'label' end from generate_series(1, ${rows}) n`);
    await other.query('vacuum analyze');
    print(
      `Four rules, ${online ? 'online' : 'plain'}`,
      await whileWriting(database.url, rows, () => migrate({ target: 'Tighten' })),
    );

    await other.query('begin; select from items limit 1');
    const reading = sleep(READER_SECONDS * 1000).then(() => other.query('commit'));
    const stall = await whileWriting(database.url, rows, () => migrate(online ? {} : { lockTimeout: 0 }));
    print(`A column behind a reader, ${online ? 'stepping back' : 'staying in the queue'}`, stall);
    await reading;
  } finally {
    await other.end();
    await closePools();
  }
}

console.log('| Migration | Took | Longest stall | Share | Writes |\n| --- | --- | --- | --- | --- |');
for (const online of [false, true]) await measure(online);
