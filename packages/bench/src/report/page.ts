import { readFileSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import type pg from 'pg';
import { WRITE_ROUNDS_FACTOR } from '../race/race.ts';

const docs = (file: string): URL => new URL(`../../../../docs/${file}`, import.meta.url);
const PACKAGES = ['pg', 'kysely', 'drizzle-orm', 'typeorm', '@mikro-orm/core', 'prisma', 'typescript'];

function versionOf(name: string): string {
  return JSON.parse(readFileSync(new URL(`../../node_modules/${name}/package.json`, import.meta.url), 'utf8')).version;
}

export async function describeSetUp(pool: pg.Pool, rounds: number): Promise<string> {
  const { rows } = await pool.query(
    `select current_setting('server_version') as version, current_setting('fsync') as fsync`,
  );
  const machine = `${os.availableParallelism()} cores of ${os.cpus()[0].model}, ${Math.round(os.totalmem() / 2 ** 30)} GB, ${os.type()}`;
  return `Medians of ${rounds} rounds, and ${rounds * WRITE_ROUNDS_FACTOR} for the race's writes, on ${machine}.
Node ${process.versions.node}; Postgres ${rows[0].version} with fsync ${rows[0].fsync};
${PACKAGES.map((name) => `${name} ${versionOf(name)}`).join(', ')}.`;
}

/** Replaces the results in docs/performance.md, and the chart beside it. */
export function writePage(results: string, chart: string): void {
  const page = readFileSync(docs('performance.md'), 'utf8');
  const marked = /(?<=<!-- results -->\n)[\s\S]*(?=<!-- \/results -->)/;
  if (!marked.test(page)) throw new Error('docs/performance.md has lost its <!-- results --> marks.');
  writeFileSync(
    docs('performance.md'),
    page.replace(marked, () => `${results}\n`),
  );
  writeFileSync(docs('images/benchmark.svg'), chart);
}
