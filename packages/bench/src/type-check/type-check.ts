import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { ContenderId } from '../contenders/contender.ts';
import { interleave } from '../rounds.ts';
import { PRISMA_SCHEMA, SOURCES } from './sources.ts';

const bench = path.resolve(import.meta.dirname, '../..');
const folder = path.join(bench, 'src/generated/type-check');
const FLAGS = '--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --target es2023 --types node'.split(
  ' ',
);

function run(tool: string, ...args: string[]): void {
  execFileSync(process.execPath, [path.join(bench, 'node_modules', tool), ...args], { cwd: folder, encoding: 'utf8' });
}

/** The milliseconds that `tsc` takes over a large model with a query for each entity. A type error fails the run. */
export async function measureTypeCheck(ids: readonly ContenderId[]): Promise<Map<ContenderId, number>> {
  mkdirSync(folder, { recursive: true });
  try {
    for (const [id, source] of Object.entries(SOURCES)) writeFileSync(path.join(folder, `${id}.ts`), source);
    writeFileSync(path.join(folder, 'schema.prisma'), PRISMA_SCHEMA);
    if (ids.includes('prisma')) run('prisma/build/index.js', 'generate', '--schema', 'schema.prisma');

    return await interleave(
      ids.filter((id) => id in SOURCES),
      { warmUp: 0, rounds: 1 },
      (id) => {
        const start = performance.now();
        run('typescript/bin/tsc', ...FLAGS, `${id}.ts`);
        return performance.now() - start;
      },
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}
