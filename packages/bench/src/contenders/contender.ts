import type { BlogRow, NewBlog, PostRow } from '../data.ts';

/** One library's way to do each job. Where a library does not track, it ignores `tracked`. */
export interface Contender {
  findPost(id: number): Promise<PostRow | null | undefined>;
  /** One lookup for each key, all at once in one unit of work. Only for libraries that have one. */
  findPosts?(ids: number[]): Promise<(PostRow | null)[]>;
  listPosts(tracked: boolean): Promise<PostRow[]>;
  /** The first `count` blogs by key, each with all its posts. */
  blogsWithPosts(count: number, tracked: boolean): Promise<BlogRow[]>;
  /** In one transaction, giving back every generated key. */
  insertBlogs(blogs: NewBlog[]): Promise<BlogRow[]>;
  /** Loads the posts up to `lastId`, applies `nextViews` to each, and saves them atomically. */
  updatePosts(lastId: number): Promise<void>;
}

/** Each is a module of this folder that exports `open(url)`. The first is the yardstick. */
export const CONTENDERS = {
  pg: 'plain pg',
  keelson: 'Keelson',
  'postgres-js': 'postgres.js',
  kysely: 'Kysely',
  drizzle: 'Drizzle',
  typeorm: 'TypeORM',
  'mikro-orm': 'MikroORM',
  prisma: 'Prisma',
} as const;

export type ContenderId = keyof typeof CONTENDERS;

export const CONTENDER_IDS = Object.keys(CONTENDERS) as ContenderId[];

export async function openContender(id: string, url: string): Promise<Contender> {
  const module: { open(url: string): Contender | Promise<Contender> } = await import(`./${id}.ts`);
  return module.open(url);
}
