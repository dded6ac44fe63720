import { type ConventionsBuilder, DbContext } from 'keelson';
import { Blog, Post } from './entities.ts';
import { types } from './model.types.ts';

export class Blogging extends DbContext {
  blogs = this.set(Blog);
  posts = this.set(Post);

  protected override configureConventions(conventions: ConventionsBuilder): void {
    conventions.useTypes(types);
  }
}
