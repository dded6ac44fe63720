import { DbContext, InverseProperty, type ModelBuilder } from 'keelson';

class Author {
  id!: number;
  name!: string;
}

class Tag {
  id!: number;
  label!: string;
  author?: Author;
  posts: ReadonlySet<Post> = new Set();
}

class Post {
  id!: number;
  @InverseProperty('posts') tags = new Set<Tag>();
}

class Blog extends DbContext {
  posts = this.set(Post);

  protected override onModelCreating(model: ModelBuilder): void {
    model
      .entity(Post)
      .hasMany((p) => p.tags)
      .withMany((t) => t.posts);
    model.entity(Post).hasMany('tags').withMany('posts');
    // @ts-expect-error: a Tag has no such member
    model.entity(Post).hasMany('tags').withMany('notes');
  }
}

export async function setsAreCollections(db: Blog): Promise<string[]> {
  db.posts.add({ tags: [{ label: 'a' }] });
  db.posts.add({ tags: new Set([new Tag()]) });
  const post = await db.posts
    .where((p) => p.tags.any((t) => t.label.eq('a')))
    .include(
      (p) => p.tags,
      (tags) => tags.take(2),
    )
    .thenInclude((t) => t.author)
    .first();
  post.tags.add(new Tag());
  return [...post.tags].map((tag) => tag.label);
}
