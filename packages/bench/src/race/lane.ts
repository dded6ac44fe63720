// One contender in a process of its own, so that no other's garbage or type feedback slows it.
import { openContender } from '../contenders/contender.ts';
import { digestOfResult } from './digest.ts';
import { JOBS, type Result } from './jobs.ts';

export interface Lap {
  readonly milliseconds: number;
  readonly digest: string;
}

const [id, url] = process.argv.slice(2);
const contender = await openContender(id, url);

process.on('disconnect', () => process.exit());
process.on('message', async (index: number) => {
  const { prepare, repeats } = JOBS[index];
  const run = prepare(contender);
  let result: Result = [];
  const start = performance.now();
  for (let n = 0; n < repeats; n++) result = await run();
  const milliseconds = (performance.now() - start) / repeats;
  process.send?.({ milliseconds, digest: digestOfResult(result) } satisfies Lap);
});
process.send?.('ready');
