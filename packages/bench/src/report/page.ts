import { readFileSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import type pg from 'pg';

const docs = (file: string): URL => new URL(`../../../../docs/${file}`, import.meta.url);
const PACKAGES = ['pg', 'postgres', 'kysely', 'drizzle-orm', 'typeorm', '@mikro-orm/core', 'prisma', 'typescript'];

function versionOf(name: string): string {
  return JSON.parse(readFileSync(new URL(`../../node_modules/${name}/package.json`, import.meta.url), 'utf8')).version;
}

export async function describeSetUp(pool: pg.Pool): Promise<string> {
  const { rows } = await pool.query(
    `select current_setting('server_version') as version, current_setting('fsync') as fsync`,
  );
  const machine = `${os.availableParallelism()} cores of ${os.cpus()[0].model}, ${Math.round(os.totalmem() / 2 ** 30)} GB, ${os.type()}`;
  return `Measured on ${machine}.
Node ${process.versions.node}; Postgres ${rows[0].version} with fsync ${rows[0].fsync};
${PACKAGES.map((name) => `${name} ${versionOf(name)}`).join(', ')}.`;
}

/** Replaces one marked section of docs/performance.md. */
export function writeSection(name: string, results: string): void {
  const page = readFileSync(docs('performance.md'), 'utf8');
  const marked = new RegExp(`(?<=<!-- ${name} -->\n).*(?=<!-- /${name} -->)`, 's');
  if (!marked.test(page)) throw new Error(`docs/performance.md has lost its <!-- ${name} --> marks.`);
  writeFileSync(
    docs('performance.md'),
    page.replace(marked, () => `${results}\n`),
  );
}

export function writeChart(chart: string): void {
  writeFileSync(docs('images/benchmark.svg'), chart);
}
