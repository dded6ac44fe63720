// One contender in a process of its own, so that no other's garbage or type feedback slows it.
import { openContender } from '../contenders/contender.ts';
import { openShopContender } from '../shop/contenders/shop-contender.ts';
import { digestOfResult } from './digest.ts';
import type { Result } from './job.ts';
import { JOBS } from './jobs.ts';

export interface Order {
  /** A place in `JOBS`. */
  readonly job: number;
  readonly repeats: number;
}

export interface Lap {
  readonly milliseconds: number;
  readonly digest: string;
}

const [id, url] = process.argv.slice(2);
const contender = { ...(await openContender(id, url)), ...(await openShopContender(id, url)) };

process.on('disconnect', () => process.exit());
process.on('message', async ({ job, repeats }: Order) => {
  const run = JOBS[job].prepare(contender);
  let result: Result = [];
  const start = performance.now();
  for (let n = 0; n < repeats; n++) result = await run(n);
  const milliseconds = (performance.now() - start) / repeats;
  process.send?.({ milliseconds, digest: digestOfResult(result) } satisfies Lap);
});
process.send?.('ready');
