import { createTestDatabase } from 'keelson/testing';
import { createProject } from '../support';

test('a Set in a reflected class is a collection that is saved and included', async () => {
  const project = createProject({
    'entities.ts': `export class Tag { id = 0; }
      export class Post { id = 0; tags!: Set<Tag>; private _seen = new Set<Tag>(); get seen(): ReadonlySet<Tag> { return this._seen; } }`,
    'main.ts': `import { DbContext, type ConventionsBuilder } from 'keelson';
      import { Post } from './entities.js';
      import { types } from './model.types.js';
      class Db extends DbContext { posts = this.set(Post); override configureConventions(c: ConventionsBuilder) { c.useTypes(types); } }
      void (async () => {
        const db = new Db({ connection: process.env.DATABASE_URL });
        await db.database.ensureCreated();
        db.posts.add({ tags: [{}, {}] });
        await db.saveChanges();
        const { tags } = await db.posts.asNoTracking().include('tags').single();
        console.log(tags.size, db.model.findEntityType(Post)?.navigations.map(({ name }) => name).join());
      })();`,
  });
  await project.run(['reflect', 'entities.ts', '--out', 'model.types.ts']);
  await using database = await createTestDatabase();
  expect(await project.runScript('main.ts', { env: { DATABASE_URL: database.url } })).toMatchObject({
    stdout: '2 tags\n',
  });
});
