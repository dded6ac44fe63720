import type pg from 'pg';
import { Blogging } from '../blogging/context.ts';
import { seed } from '../data.ts';
import { interleave } from '../rounds.ts';
import type { Figure } from './probe.ts';

/** The time of `toJson`, on a fresh context each time, beside that of `JSON.stringify` on what it gives. */
export async function measureToJson(url: string, pool: pg.Pool, rounds: number): Promise<Figure[]> {
  await seed(pool);
  const figures: Figure[] = [];
  for (const mode of ['asTracking', 'asNoTracking'] as const) {
    const times = await interleave(['toJson', 'stringify'], { warmUp: 5, rounds }, async (step) => {
      await using db = new Blogging({ connection: url });
      const blogs = await db.blogs[mode]().include('posts').toArray();
      const start = performance.now();
      const json = db.toJson(blogs);
      const middle = performance.now();
      JSON.stringify(json);
      return step === 'toJson' ? middle - start : performance.now() - middle;
    });
    const title = `\`toJson\` of ${mode === 'asTracking' ? 'tracked' : 'untracked'} blogs with posts, beside \`JSON.stringify\``;
    figures.push({ title, value: Number(times.get('toJson')) / Number(times.get('stringify')), unit: '×', limit: 2 });
  }
  return figures;
}
