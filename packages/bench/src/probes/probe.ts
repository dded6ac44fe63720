import { execFileSync } from 'node:child_process';
import path from 'node:path';

/** A measurement of Keelson outside the race, with the most that it may be, if that is set. */
export interface Figure {
  readonly title: string;
  readonly value: number;
  readonly unit: string;
  readonly limit?: number;
  /** The same measurement of plain pg. */
  readonly plainPg?: number;
}

/** Runs a script, by default of this folder, in a new process and returns the number that it prints. */
export function runProbe(script: string, ...args: string[]): number {
  const command = ['--expose-gc', path.resolve(import.meta.dirname, script), ...args];
  return Number(execFileSync(process.execPath, command, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }));
}
