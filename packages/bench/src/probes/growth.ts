import type pg from 'pg';
import { Blogging } from '../blogging/context.ts';
import type { Contender } from '../contenders/contender.ts';
import { open as openKeelson } from '../contenders/keelson.ts';
import { open as openPlainPg } from '../contenders/pg.ts';
import { newBlogs, POSTS_PER_BLOG, seed } from '../data.ts';
import { interleave, median } from '../rounds.ts';
import { type Figure, runProbe } from './probe.ts';

const SIZES = [10_000, 100_000];

async function timed(expected: number, work: () => Promise<number>): Promise<number> {
  const start = performance.now();
  const rows = await work();
  const milliseconds = performance.now() - start;
  if (rows !== expected) throw new Error(`Expected ${expected} rows, not ${rows}.`);
  return milliseconds;
}

/** Sets up so many rows, and gives the milliseconds that the work on them takes. */
type Work = (rows: number) => Promise<number>;

function worksOf(contender: Contender, pool: pg.Pool): Record<string, Work> {
  const insert = async (rows: number, postsEach: number): Promise<number> => {
    await seed(pool, 0);
    const blogs = newBlogs(rows / postsEach, postsEach);
    return timed(rows, async () => (await contender.insertBlogs(blogs)).flatMap((blog) => [...blog.posts]).length);
  };
  return {
    async 'a tracked read'(rows) {
      await seed(pool, rows / POSTS_PER_BLOG);
      return timed(rows, async () => (await contender.listPosts(true)).length);
    },
    'a save': (rows) => insert(rows, POSTS_PER_BLOG),
    "saving one parent's collection": (rows) => insert(rows, rows),
    async "loading one parent's collection"(rows) {
      await seed(pool, 1, rows);
      return timed(rows, async () => [...(await contender.blogsWithPosts(1, true))[0].posts].length);
    },
  };
}

async function moveCollection(connection: string, pool: pg.Pool, rows: number): Promise<number> {
  await seed(pool, 1, rows);
  await using db = new Blogging({ connection });
  const blog = await db.blogs.include((b) => b.posts).single();
  const heir = db.blogs.add({ name: 'Heir', url: '' });
  for (const post of blog.posts) post.blog = heir;
  return await timed(rows + 1, () => db.saveChanges());
}

async function growthOf(work: Work, rounds: number): Promise<number> {
  const [small, large] = (await interleave(SIZES, { warmUp: 1, rounds }, work)).values();
  return large / small;
}

/** How the time grows from 10,000 rows to 100,000, beside plain pg's where it can do the same. */
export async function measureGrowth(connection: string, pool: pg.Pool, rounds: number): Promise<Figure[]> {
  const plain = worksOf(openPlainPg(connection), pool);
  const works: Record<string, Work> = {
    ...worksOf(openKeelson(connection), pool),
    'moving a collection to another parent': (rows) => moveCollection(connection, pool, rows),
  };
  const figures: Figure[] = [];
  for (const [title, work] of Object.entries(works)) {
    const value = await growthOf(work, rounds);
    const plainPg = title in plain ? await growthOf(plain[title], rounds) : undefined;
    figures.push({ title: `Ten times the rows in ${title}`, value, unit: '× the time', limit: 12, plainPg });
  }
  return [...figures, ...(await measureOneChange(connection, pool, rounds))];
}

/** The first save also pays for collecting after the read, and the next shows the save's own work. */
async function measureOneChange(connection: string, pool: pg.Pool, rounds: number): Promise<Figure[]> {
  await seed(pool, 100_000 / POSTS_PER_BLOG);
  const samples = { first: [] as number[], next: [] as number[] };
  for (let round = 0; round < rounds; round++) {
    await using db = new Blogging({ connection });
    const post = (await db.posts.toArray())[50_000];
    for (const times of Object.values(samples)) {
      post.views++;
      times.push(await timed(1, () => db.saveChanges()));
    }
  }
  return Object.entries(samples).map(([which, times]) => ({
    title: `The ${which} save with 100,000 tracked entities and one change`,
    value: median(times),
    unit: 'ms',
  }));
}

export async function measureModelBuild(rounds: number): Promise<Figure[]> {
  const [small, large] = (
    await interleave(['500', '5000'], { warmUp: 1, rounds }, (count) => runProbe('model-build.ts', count))
  ).values();
  return [
    { title: 'Building a model of 500 entities in a new process', value: small, unit: 'ms' },
    { title: 'Ten times the entities in a model', value: large / small, unit: '× the time', limit: 12 },
  ];
}
