import { execFileSync } from 'node:child_process';
import path from 'node:path';
import type pg from 'pg';
import { POSTS_PER_BLOG, seed } from '../data.ts';
import { PRODUCTS, seedShop } from '../shop/data.ts';
import { type Figure, runProbe } from './probe.ts';

const IMPORTED = 5_000_000;

/** Compiles the benchmark, and gives the folder of its probes. Node's own TypeScript loader would keep 17 MB resident. */
function compileProbes(): string {
  const root = path.resolve(import.meta.dirname, '../..');
  const flags = '--noEmit false --noCheck --rewriteRelativeImportExtensions --rootDir src --outDir .compiled';
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', ...flags.split(' ')], { cwd: root });
  return path.join(root, '.compiled/probes');
}

/** Runs each probe of memory. */
export async function measureFootprint(url: string, pool: pg.Pool): Promise<Figure[]> {
  const probes = compileProbes();
  const figure = (probe: string, title: string, unit: string, limit: number): Figure => ({
    title,
    value: runProbe(path.join(probes, 'memory.js'), probe, url),
    unit,
    limit,
  });
  const importBy = async (id: string): Promise<number> => {
    await seedShop(pool);
    const peak = runProbe(path.join(probes, 'import-memory.js'), id, url, String(IMPORTED));
    const { rows } = await pool.query('select count(*)::integer as count from products');
    if (rows[0].count !== PRODUCTS + IMPORTED) throw new Error(`${id} left ${rows[0].count} rows.`);
    return peak;
  };
  await seed(pool, 2_000_000 / POSTS_PER_BLOG);
  const stream = figure('stream', 'Peak resident memory while streaming two million rows', 'MB', 150);
  await seed(pool);
  const [value, plainPg] = [await importBy('keelson'), await importBy('pg')];
  await seedShop(pool);
  return [
    stream,
    { title: 'Peak resident memory while importing five million rows', value, unit: 'MB', limit: 200, plainPg },
    figure('contexts', 'Heap growth over 100,000 short-lived contexts', 'MB', 1),
    figure('shapes', 'Heap growth over 16,384 more query shapes, once the cache is full', 'MB', 5),
    figure('statements', 'Statements left prepared on a connection after 2,500 shapes', 'statements', 1000),
  ];
}
