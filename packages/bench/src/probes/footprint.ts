import type pg from 'pg';
import { POSTS_PER_BLOG, seed } from '../data.ts';
import { seedShop } from '../shop/data.ts';
import { type Figure, runProbe } from './probe.ts';

/** Runs each probe of memory.ts. */
export async function measureFootprint(url: string, pool: pg.Pool): Promise<Figure[]> {
  const figure = (probe: string, title: string, unit: string, limit: number): Figure => ({
    title,
    value: runProbe('memory.ts', probe, url),
    unit,
    limit,
  });
  await seed(pool, 2_000_000 / POSTS_PER_BLOG);
  const stream = figure('stream', 'Peak resident memory while streaming two million rows', 'MB', 150);
  await seed(pool);
  await seedShop(pool);
  const imported = figure('import', 'Peak resident memory while importing five million rows', 'MB', 200);
  await seedShop(pool);
  return [
    stream,
    imported,
    figure('contexts', 'Heap growth over 100,000 short-lived contexts', 'MB', 1),
    figure('shapes', 'Heap growth over 16,384 more query shapes, once the cache is full', 'MB', 5),
    figure('statements', 'Statements left prepared on a connection after 2,500 shapes', 'statements', 1000),
  ];
}
