import { type ChildProcess, fork } from 'node:child_process';
import type pg from 'pg';
import type { ContenderId } from '../contenders/contender.ts';
import { seed } from '../data.ts';
import { interleave } from '../rounds.ts';
import { seedShop } from '../shop/data.ts';
import { digestOfTables } from './digest.ts';
import type { Job } from './job.ts';
import { JOBS } from './jobs.ts';
import type { Lap, Order } from './lane.ts';

export interface Standing {
  readonly job: Job;
  readonly milliseconds: ReadonlyMap<ContenderId, number>;
}

export interface Race {
  readonly url: string;
  readonly pool: pg.Pool;
  readonly ids: readonly ContenderId[];
  readonly rounds: number;
  /** For a server at a distance: sets the milliseconds that data takes each way. */
  readonly setDelay?: (milliseconds: number) => Promise<unknown>;
}

/** How many rounds' worth of a distant job warm a library up. Without the delay, that is soon done. */
const DISTANT_WARM_UP = 100;

function reply<T>(child: ChildProcess): Promise<T> {
  return new Promise((resolve, reject) => {
    const died = (): void => reject(new Error(`${child.spawnargs.at(-2)} failed.`));
    child.once('exit', died).once('message', (message) => {
      child.off('exit', died);
      resolve(message as T);
    });
  });
}

/** Runs the jobs, and fails if a contender returns or stores anything other than what plain pg does. */
export async function race({ url, pool, ids, rounds, setDelay }: Race, jobs: readonly Job[]): Promise<Standing[]> {
  if (jobs.length === 0) return [];
  const lanes = new Map(ids.map((id) => [id, fork(new URL('lane.ts', import.meta.url), [id, url])]));
  try {
    await Promise.all([...lanes.values()].map(reply));
    const standings: Standing[] = [];
    for (const job of jobs) {
      console.error(job.title);
      const reset = (): Promise<void> => (job.tables === 'shop' ? seedShop(pool) : seed(pool));
      await reset();
      let expected: string | undefined;
      const entrants = ids.filter((id) => job.only?.includes(id) ?? true);
      const schedule = job.only
        ? { warmUp: 1, rounds: Math.ceil(rounds / 4) }
        : { warmUp: job.tables === 'shop' && !job.isDistant ? 6 : 3, rounds: job.isNoisy ? 3 * rounds : rounds };
      const runLap = async (id: ContenderId, repeats: number): Promise<Lap> => {
        const lane = lanes.get(id) as ChildProcess;
        if (job.writes) await reset();
        lane.send({ job: JOBS.indexOf(job), repeats } satisfies Order);
        return reply<Lap>(lane);
      };
      if (setDelay) {
        await setDelay(0);
        for (const id of entrants) await runLap(id, DISTANT_WARM_UP * job.repeats);
        await setDelay(1);
      }
      const milliseconds = await interleave(entrants, schedule, async (id) => {
        const lap = await runLap(id, job.repeats);
        const outcome = lap.digest + (job.writes ? await digestOfTables(pool, job.tables) : '');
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

/** The same race, with the server a millisecond away. */
export async function distantRace(near: Race, jobs: readonly Job[]): Promise<Standing[]> {
  const proxy = fork(new URL('distant-server.ts', import.meta.url), [near.url]);
  try {
    const url = new URL(near.url);
    url.host = `127.0.0.1:${await reply<number>(proxy)}`;
    const setDelay = (milliseconds: number): Promise<unknown> => {
      proxy.send(milliseconds);
      return reply(proxy);
    };
    return await race({ ...near, url: url.href, setDelay }, jobs);
  } finally {
    proxy.kill();
  }
}
