import type { ImportEnding } from '../compiler/import-style';
import { stringLiteral } from '../source';

/** The embedded database's folder, which is used until DATABASE_URL is set. */
export const EMBEDDED_FOLDER = '.pglite';

/** Files that a project needs and may well have already. */
export function projectFiles(folder: string, canRewriteImports: boolean): Record<string, string> {
  const compilerOptions = {
    strict: true,
    target: 'es2022',
    lib: ['es2023', 'esnext.disposable'],
    module: 'nodenext',
    // Node runs the source as it is only if imports name the .ts files.
    rewriteRelativeImportExtensions: canRewriteImports || undefined,
    experimentalDecorators: true,
    skipLibCheck: true,
    types: ['node'],
    rootDir: '.',
    outDir: 'dist',
  };
  const json = (value: object): string => `${JSON.stringify(value, undefined, 2)}\n`;
  return {
    'package.json': json({ private: true, type: 'module' }),
    'tsconfig.json': json({ compilerOptions, include: [folder.split('/')[0]] }),
    '.gitignore': `node_modules/\ndist/\n.env\n${EMBEDDED_FOLDER}/\n`,
  };
}

/**
 * A small model, its context, a program that uses it and the config, by path from the project's root. They have no
 * decorators, which Node's type stripping cannot run.
 */
export function starterFiles(folder: string, ending: ImportEnding): Record<string, string> {
  const within = (path: string): string => (folder === '.' ? path : `${folder}/${path}`);
  const literal = (path: string): string => stringLiteral(within(path));
  return {
    'keelson.config.ts': `import { defineConfig } from 'keelson';
import { connection } from ${stringLiteral(`./${within(`connection${ending}`)}`)};

export default defineConfig({
  context: ${literal('context.ts')},
  migrations: ${literal('migrations')},
  types: { files: [${literal('entities')}], out: ${literal('model.types.ts')} },
  connection,
  strict: true,
});
`,
    [within('connection.ts')]: `// Without DATABASE_URL, an embedded Postgres keeps its data in ${EMBEDDED_FOLDER}.
// The keelson command reads .env by itself. Give your own program --env-file=.env.
export const connection = process.env.DATABASE_URL || 'pglite:${EMBEDDED_FOLDER}';
`,
    [within('entities/blog.ts')]: `import type { Post } from './post${ending}';

export class Blog {
  id!: number;
  name!: string;
  posts: Post[] = [];
}
`,
    [within('entities/post.ts')]: `import type { Blog } from './blog${ending}';

export class Post {
  id!: number;
  title!: string;
  publishedAt: Date | null = null;
  blogId!: number;
  blog?: Blog;
}
`,
    [within('context.ts')]: `import { type ConventionsBuilder, DbContext, type ModelBuilder } from 'keelson';
import { Blog } from './entities/blog${ending}';
import { Post } from './entities/post${ending}';
import { types } from './model.types${ending}';

export class Context extends DbContext {
  blogs = this.set(Blog);
  posts = this.set(Post);

  protected override configureConventions(conventions: ConventionsBuilder): void {
    conventions.useTypes(types);
  }

  protected override onModelCreating(model: ModelBuilder): void {
    model
      .entity(Blog)
      .property((blog) => blog.name)
      .hasMaxLength(100);
    model
      .entity(Post)
      .property((post) => post.title)
      .hasMaxLength(200);
  }
}
`,
    [within('demo.ts')]: `import { connection } from './connection${ending}';
import { Context } from './context${ending}';

async function main(): Promise<void> {
  const db = new Context({ connection });
  try {
    db.blogs.add({ name: 'Logbook', posts: [{ title: 'Hello, Keelson' }] });
    await db.saveChanges();

    const blogs = await db.blogs.include((blog) => blog.posts).toArray();
    for (const blog of blogs) {
      console.log(\`Blog \${blog.id}, \${blog.name}: \${blog.posts.map((post) => post.title).join(', ')}\`);
    }
  } finally {
    await db.dispose();
  }
}

void main();
`,
  };
}

/** The config alone, for a project that has its context. */
export function configFor(context: string): string {
  return `import { defineConfig } from 'keelson';

export default defineConfig({
  context: ${stringLiteral(context)},
  connection: process.env.DATABASE_URL || 'pglite:${EMBEDDED_FOLDER}',
  strict: true,
});
`;
}
