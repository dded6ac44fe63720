import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { canonicalPath } from '../source/paths';
import { findSources } from './find-sources';
import { type ReflectOptions, type ReflectResult, reflect } from './reflect';

const INTERVAL = 250;

/**
 * Reflects now and after every change, until the process ends. It polls, since that also sees new files that match a
 * glob and editors that replace a file, on every platform and in containers.
 */
export async function watch(
  jobs: readonly ReflectOptions[],
  onResult: (result: ReflectResult) => void,
  onFailure: (error: unknown) => void,
): Promise<never> {
  const states = jobs.map((job) => ({ job, inputs: new Set<string>(), stamps: new Map<string, string>() }));
  for (;;) {
    for (const state of states) {
      const { job, inputs } = state;
      const cwd = job.cwd ?? '.';
      const out = canonicalPath(resolve(cwd, job.out));
      const files = [...findSources(job.files, cwd, true), ...inputs, join(cwd, 'tsconfig.json')];
      const stamps = new Map(files.filter((file) => file !== out).map((file) => [file, stampOf(file)]));
      const isSame =
        stamps.size === state.stamps.size && [...stamps].every(([f, stamp]) => state.stamps.get(f) === stamp);
      if (isSame) continue;
      const isFirst = state.stamps.size === 0;
      state.stamps = stamps;
      const onInput = (file: string): void => {
        inputs.add(file);
        if (!stamps.has(file)) stamps.set(file, stampOf(file));
      };
      await reflect({ ...job, onInput, allowMissing: job.allowMissing || !isFirst }).then(onResult, onFailure);
    }
    await sleep(INTERVAL);
  }
}

function stampOf(file: string): string {
  const stats = statSync(file, { throwIfNoEntry: false });
  return stats ? `${stats.mtimeMs} ${stats.size}` : '';
}
