import type pg from 'pg';

const BLOGS = 500;
export const POSTS_PER_BLOG = 20;
export const POSTS = BLOGS * POSTS_PER_BLOG;

export interface PostRow {
  id: number;
  blogId: number;
  title: string;
  body: string;
  views: number;
  published: boolean;
  createdAt: Date;
}

export interface BlogRow {
  id: number;
  name: string;
  url: string;
  posts: Iterable<PostRow>;
}

export type NewPost = Omit<PostRow, 'id' | 'blogId'>;

export interface NewBlog {
  name: string;
  url: string;
  posts: NewPost[];
}

export function newBlogs(count: number, postsEach = POSTS_PER_BLOG): NewBlog[] {
  return Array.from({ length: count }, (_, blog) => ({
    name: `New blog ${blog}`,
    url: `https://example.com/new/${blog}`,
    posts: Array.from({ length: postsEach }, (_, post) => ({
      title: `New post ${post} of blog ${blog}`,
      body: 'Fair winds and a following sea. '.repeat(3),
      views: blog + post,
      published: post % 2 === 0,
      createdAt: new Date(Date.UTC(2026, 0, 1, 0, blog, post)),
    })),
  }));
}

/** The change that the update job makes: a different value for each row, worked out in JavaScript. */
export const nextViews = (post: Pick<PostRow, 'id' | 'views'>): number => post.views + (post.id % 7) + 1;

/** Empties the tables and fills them again, with the same keys and values each time. */
export async function seed(client: pg.Pool, blogs = BLOGS, postsEach = POSTS_PER_BLOG): Promise<void> {
  await client.query('truncate blogs, posts restart identity');
  await client.query(
    `insert into blogs (name, url) select 'Blog ' || n, 'https://example.com/' || n from generate_series(1, $1::int) n`,
    [blogs],
  );
  await client.query(
    `insert into posts ("blogId", title, body, views, published, "createdAt")
     select (n - 1) / $2::int + 1, 'Post number ' || n, repeat(md5(n::text), 3), n % 1000, n % 3 = 0,
            timestamptz '2026-01-01 00:00:00.123+00' + n * interval '1 minute'
     from generate_series(1, $1::int) n`,
    [blogs * postsEach, postsEach],
  );
  await client.query('vacuum analyze blogs, posts');
}
