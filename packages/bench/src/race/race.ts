import { type ChildProcess, fork } from 'node:child_process';
import type pg from 'pg';
import type { ContenderId } from '../contenders/contender.ts';
import { seed } from '../data.ts';
import { interleave } from '../rounds.ts';
import { digestOfTables } from './digest.ts';
import { JOBS, type Job } from './jobs.ts';
import type { Lap } from './lane.ts';

export interface Standing {
  readonly job: Job;
  readonly milliseconds: ReadonlyMap<ContenderId, number>;
}

/** A write's time varies the most, so its median needs more rounds to settle. */
export const WRITE_ROUNDS_FACTOR = 3;

function reply<T>(lane: ChildProcess): Promise<T> {
  return new Promise((resolve, reject) => {
    const died = (): void => reject(new Error(`${lane.spawnargs.at(-2)} failed.`));
    lane.once('exit', died).once('message', (message) => {
      lane.off('exit', died);
      resolve(message as T);
    });
  });
}

/** Runs every job, and fails if a contender returns or stores anything other than what plain pg does. */
export async function race(
  url: string,
  pool: pg.Pool,
  ids: readonly ContenderId[],
  rounds: number,
): Promise<Standing[]> {
  const lanes = new Map(ids.map((id) => [id, fork(new URL('lane.ts', import.meta.url), [id, url])]));
  try {
    await Promise.all([...lanes.values()].map(reply));
    const standings: Standing[] = [];
    for (const [index, job] of JOBS.entries()) {
      console.error(job.title);
      await seed(pool);
      let expected: string | undefined;
      const schedule = { warmUp: 5, rounds: job.writes ? rounds * WRITE_ROUNDS_FACTOR : rounds };
      const milliseconds = await interleave(ids, schedule, async (id) => {
        const lane = lanes.get(id) as ChildProcess;
        if (job.writes) await seed(pool);
        lane.send(index);
        const lap = await reply<Lap>(lane);
        const outcome = lap.digest + (job.writes ? await digestOfTables(pool) : '');
        expected ??= outcome;
        if (outcome !== expected) throw new Error(`${id} gave a wrong result for "${job.title}".`);
        return lap.milliseconds;
      });
      standings.push({ job, milliseconds });
    }
    return standings;
  } finally {
    for (const lane of lanes.values()) lane.kill();
  }
}
