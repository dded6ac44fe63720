import type { Contender } from '../contenders/contender.ts';
import { type BlogRow, newBlogs, POSTS, type PostRow } from '../data.ts';

export type Result = readonly (BlogRow | PostRow | null | undefined)[];

export interface Job {
  readonly title: string;
  /** The most that Keelson may take, as a ratio to plain pg. */
  readonly target?: number;
  /** Runs in one round, so that a short job is timed over enough work. */
  readonly repeats: number;
  readonly writes?: true;
  /** Makes the input, which is not timed, and returns the part that is. */
  prepare(contender: Contender): () => Promise<Result>;
}

const scatteredId = (n: number): number => ((n * 7919) % POSTS) + 1;

async function inTurn<T>(count: number, step: (n: number) => Promise<T>): Promise<T[]> {
  const results: T[] = [];
  for (let n = 0; n < count; n++) results.push(await step(n));
  return results;
}

const list = (tracked: boolean, target: number): Job => ({
  title: `List 10,000 rows, ${tracked ? 'tracked' : 'untracked'}`,
  target,
  repeats: 3,
  prepare: (contender) => () => contender.listPosts(tracked),
});

const nested = (tracked: boolean, target: number): Job => ({
  title: `50 blogs with 20 posts each, ${tracked ? 'tracked' : 'untracked'}`,
  target,
  repeats: 15,
  prepare: (contender) => () => contender.blogsWithPosts(50, tracked),
});

const insert = (pace: string, repeats: number): Job => ({
  title: `Insert 100 blogs with 20 posts each, ${pace}`,
  target: 1.25,
  repeats,
  writes: true,
  prepare(contender) {
    const blogs = newBlogs(100);
    return () => contender.insertBlogs(blogs);
  },
});

export const JOBS: readonly Job[] = [
  {
    title: '1,000 lookups by key, tracked',
    target: 1.0,
    repeats: 1,
    prepare: (contender) => () => inTurn(1000, (n) => contender.findPost(scatteredId(n))),
  },
  list(false, 0.9),
  list(true, 1.3),
  nested(false, 0.8),
  nested(true, 1.1),
  insert('once', 1),
  insert('five in a row', 5),
  {
    title: 'Load 1,000 rows, change each, save',
    target: 1.3,
    repeats: 1,
    writes: true,
    prepare: (contender) => () => contender.updatePosts(1000).then(() => []),
  },
  {
    title: '1,000 requests, 50 at a time',
    repeats: 1,
    prepare: (contender) => async () => {
      // One request in five reads a blog with its posts; the rest look up a post.
      const request = (n: number): Promise<Result[number]> =>
        n % 5 === 0 ? contender.blogsWithPosts(1, false).then(([blog]) => blog) : contender.findPost(scatteredId(n));
      const clients = Array.from({ length: 50 }, (_, client) => inTurn(20, (n) => request(client * 21 + n)));
      return (await Promise.all(clients)).flat();
    },
  },
];
