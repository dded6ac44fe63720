import type { BlogRow, NewBlog, PostRow } from '../data.ts';

type Header = Omit<BlogRow, 'posts'>;

/** Puts posts under their blogs, for libraries that return flat rows. */
export function nest(headers: Header[], posts: PostRow[]): BlogRow[] {
  const blogs = new Map(headers.map((blog) => [blog.id, { ...blog, posts: [] as PostRow[] }]));
  for (const post of posts) blogs.get(post.blogId)?.posts.push(post);
  return [...blogs.values()];
}

/** Inserts the blogs, then their posts, through two statements that return the keys in order. */
export async function insertInTwoSteps(
  blogs: NewBlog[],
  insertHeaders: (rows: Omit<Header, 'id'>[]) => Promise<{ id: number }[]>,
  insertPosts: (rows: Omit<PostRow, 'id'>[]) => Promise<{ id: number }[]>,
): Promise<BlogRow[]> {
  const headers = await withKeys(
    blogs.map(({ name, url }) => ({ name, url })),
    insertHeaders,
  );
  const posts = blogs.flatMap((blog, index) => blog.posts.map((post) => ({ blogId: headers[index].id, ...post })));
  return nest(headers, await withKeys(posts, insertPosts));
}

async function withKeys<T extends object>(
  rows: T[],
  insert: (rows: T[]) => Promise<{ id: number }[]>,
): Promise<(T & { id: number })[]> {
  const keys = await insert(rows);
  return rows.map((row, index) => Object.assign(row, { id: keys[index].id }));
}
