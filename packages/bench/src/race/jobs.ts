import { newBlogs, POSTS } from '../data.ts';
import { newProduct, newProducts, PRODUCTS, uuid } from '../shop/data.ts';
import type { Job, Result } from './job.ts';

const scatteredId = (n: number): number => ((n * 7919) % POSTS) + 1;

async function inTurn<T>(count: number, step: (n: number) => Promise<T>): Promise<T[]> {
  const results: T[] = [];
  for (let n = 0; n < count; n++) results.push(await step(n));
  return results;
}

const list = (tracked: boolean, target: number): Job => ({
  name: 'list',
  tables: 'blogging',
  title: `List 10,000 rows, ${tracked ? 'tracked' : 'untracked'}`,
  target,
  repeats: 3,
  prepare: (contender) => () => contender.listPosts(tracked),
});

const nested = (tracked: boolean, target: number): Job => ({
  name: 'nested',
  tables: 'blogging',
  title: `50 blogs with 20 posts each, ${tracked ? 'tracked' : 'untracked'}`,
  target,
  repeats: 15,
  prepare: (contender) => () => contender.blogsWithPosts(50, tracked),
});

const batchInsert: Job = {
  name: 'batch-insert',
  tables: 'blogging',
  title: 'Insert 100 blogs with 20 posts each',
  target: 1.15,
  repeats: 2,
  writes: true,
  isNoisy: true,
  prepare(contender) {
    const blogs = newBlogs(100);
    return () => contender.insertBlogs(blogs);
  },
};

const scatteredProduct = (n: number): string => uuid((n * 7919) % (PRODUCTS - 20));

/** What one request does. Each runs both beside the server and at a distance. */
const requests: readonly Job[] = [
  {
    name: 'insert',
    title: 'Insert one row',
    target: 1.1,
    repeats: 300,
    tables: 'shop',
    writes: true,
    prepare: (contender) => (n) => contender.insertProduct(newProduct(n)).then(() => []),
  },
  {
    name: 'change',
    title: 'Find, change and save one row',
    target: 1.1,
    repeats: 200,
    tables: 'shop',
    writes: true,
    prepare: (contender) => (n) => contender.changePrice(scatteredProduct(n)).then(() => []),
  },
  {
    name: 'page',
    title: 'A page of 20 with a reference and a many-to-many',
    target: 1.0,
    repeats: 50,
    tables: 'shop',
    prepare: (contender) => (n) => contender.page(scatteredProduct(n)),
  },
];

const distantOnly: readonly Job[] = [
  {
    name: 'graph',
    title: 'Insert a blog with 5 posts',
    repeats: 100,
    tables: 'blogging',
    writes: true,
    prepare: (contender) => () => contender.insertBlogs(newBlogs(1, 5)),
  },
  {
    name: 'resolvers',
    title: '100 lookups by key in one tick',
    repeats: 20,
    tables: 'blogging',
    prepare: (contender) => () => {
      const ids = Array.from({ length: 100 }, (_, n) => scatteredId(n));
      return contender.findPosts?.(ids) ?? Promise.all(ids.map((id) => contender.findPost(id)));
    },
  },
];

export const JOBS: readonly Job[] = [
  {
    name: 'lookup',
    tables: 'blogging',
    title: '1,000 lookups by key, tracked',
    target: 0.75,
    repeats: 1,
    prepare: (contender) => () => inTurn(1000, (n) => contender.findPost(scatteredId(n))),
  },
  list(false, 0.75),
  list(true, 0.75),
  nested(false, 0.75),
  nested(true, 0.75),
  batchInsert,
  {
    name: 'batch-update',
    tables: 'blogging',
    title: 'Load 1,000 rows, change each, save',
    target: 1.15,
    repeats: 1,
    writes: true,
    isNoisy: true,
    prepare: (contender) => () => contender.updatePosts(1000).then(() => []),
  },
  {
    name: 'concurrent',
    tables: 'blogging',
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
  ...requests,
  {
    name: 'import',
    title: 'Import 200,000 rows by `COPY`',
    target: 1.1,
    repeats: 1,
    tables: 'shop',
    writes: true,
    only: ['pg', 'keelson', 'postgres-js'],
    prepare: (contender) => async () => {
      await contender.importProducts?.(newProducts(200_000));
      return [];
    },
  },
  ...[...requests, ...distantOnly].map(
    (job): Job => ({ ...job, target: undefined, repeats: job.repeats / 10, isDistant: true, isNoisy: true }),
  ),
];
