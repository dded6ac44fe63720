import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';

export interface Stall {
  /** Milliseconds that the work took. */
  readonly time: number;
  /** Milliseconds that the slowest write took. */
  readonly longest: number;
  readonly writes: number;
}

const PAUSE = 5;

/** Does `work` while one connection inserts an item and updates a random one, in turn. A write that fails ends the run. */
export async function whileWriting(url: string, rows: number, work: () => Promise<unknown>): Promise<Stall> {
  const client = new pg.Client(url);
  await client.connect();
  let [isWorking, longest, writes] = [true, 0, 0];
  const write = async (): Promise<void> => {
    for (; isWorking; writes++) {
      const started = performance.now();
      if (writes % 2 === 0) {
        await client.query(`insert into items (shop, code, price, label) values (1, gen_random_uuid(), 1, 'new')`);
      } else {
        await client.query('update items set price = price + 1 where id = $1', [1 + Math.floor(Math.random() * rows)]);
      }
      longest = Math.max(longest, performance.now() - started);
      await sleep(PAUSE);
    }
  };
  const timed = async (): Promise<number> => {
    const started = performance.now();
    await work().finally(() => {
      isWorking = false;
    });
    return performance.now() - started;
  };
  try {
    const [time] = await Promise.all([timed(), write()]);
    return { time, longest, writes };
  } finally {
    await client.end();
  }
}
