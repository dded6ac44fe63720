import { DbContext, Key, MaxLength, type ModelBuilder, Navigation, Optional, Owned, type Ref, toPlain } from 'keelson';
import { useDatabase } from '../support/database';

@Owned()
class Link {
  @MaxLength(5) url = '';
}

class Tag {
  @Key() id!: number;
  label = '';
  @Navigation(() => [Post]) posts = new Set<Post>();
}

class Comment {
  @Key() id!: number;
  text = '';
  @Optional() @Navigation(() => Post) post?: Ref<Post>;
}

class Post {
  @Key() id!: number;
  @Navigation(() => [Tag]) tags = new Set<Tag>();
  @Navigation(() => [Comment]) comments!: Set<Comment>;
  @Navigation(() => [Link]) links = new Set<Link>();
  @Navigation(() => [Link]) sources = new Set<Link>();
}

class Blog extends DbContext {
  posts = this.set(Post);
  tags = this.set(Tag);
  comments = this.set(Comment);

  protected override onModelCreating(model: ModelBuilder): void {
    model
      .entity(Post)
      .ownsMany((p) => p.links)
      .toTable('links');
    model
      .entity(Post)
      .ownsMany((p) => p.sources)
      .toJson();
  }
}

const t = useDatabase(Blog);
const make = <T extends object>(Class: new () => T, values: Partial<T>): T => Object.assign(new Class(), values);
const whole = (db: Blog) => db.posts.include('tags').include('comments').orderBy('id');

/** The texts in each of a post's collections, which must all be Sets. */
function contentsOf({ tags, comments, links, sources }: Post): string[] {
  for (const collection of [tags, comments, links, sources]) expect(collection).toBeInstanceOf(Set);
  return [
    [...tags].map((x) => x.label),
    [...comments].map((x) => x.text),
    [...links].map((x) => x.url),
    [...sources].map((x) => x.url),
  ].map((texts) => texts.sort().join(''));
}

async function seed(): Promise<Post> {
  const db = t.open();
  const post = db.posts.add({
    tags: [{ label: 'a' }, { label: 'b' }],
    comments: [{ text: 'c' }, { text: 'd' }],
    links: [{ url: 'e' }],
    sources: [{ url: 'f' }],
  });
  db.posts.add({});
  await db.saveChanges();
  return post;
}

test('a Set is filled from a plain object, and read back with and without tracking', async () => {
  expect(contentsOf(await seed())).toEqual(['ab', 'cd', 'e', 'f']);
  for (const query of [whole(t.open()), whole(t.open()).asNoTracking()]) {
    expect((await query.toArray()).map(contentsOf)).toEqual([
      ['ab', 'cd', 'e', 'f'],
      ['', '', '', ''],
    ]);
  }
});

test('what is added to a Set or deleted from it is saved, and the Set stays the same object', async () => {
  await seed();
  const db = t.open();
  const post = await whole(db).first();
  const { tags, comments } = post;
  expect(await db.saveChanges()).toBe(0);
  const [dropped] = tags;
  tags.delete(dropped!);
  tags.add(make(Tag, { label: 'x' }));
  comments.clear();
  db.comments.add({ text: 'y', post });
  post.links.clear();
  post.links.add(make(Link, { url: 'z' }));
  post.sources.add(make(Link, { url: 'w' }));
  await db.saveChanges();
  expect([post.tags === tags, post.comments === comments, dropped?.posts.size]).toEqual([true, true, 0]);
  for (const each of [post, await whole(t.open()).first()]) expect(contentsOf(each)).toEqual(['bx', 'y', 'z', 'fw']);
});

test('a child moves between Sets, and leaves its Set when it is deleted', async () => {
  await seed();
  const db = t.open();
  const [from, to] = (await whole(db).toArray()) as [Post, Post];
  const [moved, deleted] = from.comments;
  to.comments.add(moved!);
  db.remove(deleted!);
  await db.saveChanges();
  expect([from.comments.size, moved?.post]).toEqual([0, to]);
  expect(await t.rows('select text, "postId" from comments')).toEqual([['c', 2]]);
});

test('a Set that two parents hold moves its children, and one that was not loaded loses none', async () => {
  await seed();
  const unloaded = t.open();
  (await unloaded.posts.orderBy('id').first()).tags = new Set();
  expect(await unloaded.saveChanges()).toBe(0);

  const db = t.open();
  const [from, to] = (await whole(db).toArray()) as [Post, Post];
  to.comments = from.comments;
  await db.saveChanges();
  expect([from.comments.size, to.comments.size]).toEqual([0, 2]);
  expect(await t.rows('select distinct "postId" from comments')).toEqual([[2]]);
});

test('a Set is loaded on request, validated, and left alone by a failed save', async () => {
  await seed();
  const db = t.open();
  const post = await db.posts.orderBy('id').first();
  await db
    .entry(post)
    .collection((p) => p.comments)
    .load();
  post.sources.add(make(Link, { url: 'too long' }));
  await expect(db.saveChanges()).rejects.toThrow(/maximum of 5/);
  expect(contentsOf(post)).toEqual(['', 'cd', 'e', 'ftoo long']);
});

test('toPlain and toJson give a Set as an array', async () => {
  await seed();
  const db = t.open();
  const post = await whole(db).first();
  for (const copy of [toPlain(post), db.toJson(post)]) {
    expect(JSON.parse(JSON.stringify(copy))).toMatchObject({
      tags: [{ label: 'a' }, { label: 'b' }],
      comments: [{ text: 'c' }, { text: 'd' }],
      links: [{ url: 'e' }],
      sources: [{ url: 'f' }],
    });
  }
});

test('merge edits Sets', async () => {
  await seed();
  const db = t.open();
  const body = { id: 1, tags: [{ id: 2 }], comments: [{ text: 'm' }], links: [{ url: 'l' }], sources: [{ url: 's' }] };
  const post = await db.posts.merge(body, { include: ['tags', 'comments'] });
  await db.saveChanges();
  for (const each of [post, await whole(t.open()).first()]) expect(contentsOf(each)).toEqual(['b', 'm', 'l', 's']);
});

test('a detached graph of Sets can be updated', async () => {
  await seed();
  const post = await whole(t.open()).asNoTracking().first();
  post.comments.add(make(Comment, { text: 'n' }));
  const db = t.open();
  db.posts.update(post);
  await db.saveChanges();
  expect(contentsOf(await whole(t.open()).first())).toEqual(['ab', 'cdn', 'e', 'f']);
});
