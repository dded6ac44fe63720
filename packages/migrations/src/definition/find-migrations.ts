import { existsSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { MigrationError } from '../migration-error';

const SOURCE = ['index.ts', 'index.mts', 'index.cts'];
const COMPILED = ['index.js', 'index.mjs', 'index.cjs'];
const SOURCE_ROOTS = ['.', 'src'];
const COMPILED_ROOTS = ['.', 'dist', 'dist/src', 'build', 'build/src', 'out', 'out/src', 'lib', 'lib/src'];

const REMEDY = `Import them and pass them in, which works in a bundle too:
  import { migrations } from './migrations/index.js';
  await db.database.migrate({ migrations });`;

/** Loads the `migrations` folder nearest to the running script, or else the only one in the usual places. */
export async function findMigrations(script = process.argv[1], cwd = process.cwd()): Promise<unknown> {
  const found = candidates(script && realPath(resolve(cwd, script)), realPath(cwd));
  const [file, other] = found;
  if (file === undefined) {
    throw new MigrationError(`migrate() was given no migrations, and found no compiled migrations folder. ${REMEDY}`);
  }
  if (other !== undefined) {
    const names = found.map((each) => relative(cwd, each)).join(' and ');
    throw new MigrationError(`migrate() was given no migrations, and cannot choose between ${names}. ${REMEDY}`);
  }
  const exported = await load(file).catch((cause: Error) => {
    throw new MigrationError(`migrate() could not load ${relative(cwd, file)}: ${cause.message}\n${REMEDY}`, { cause });
  });
  return exported.migrations ?? exported.default?.migrations ?? null;
}

function candidates(script: string | undefined, cwd: string): string[] {
  const isOwnScript = script !== undefined && !script.split(sep).includes('node_modules');
  // Source and compiled code are never mixed, since either may be older than the other. A program that a test starts
  // inherits the runner's variables, so those count only when the script is not the project's own.
  const runsSource = isOwnScript
    ? /\.[cm]?ts$/.test(script)
    : 'JEST_WORKER_ID' in process.env || 'VITEST' in process.env;
  const indexesIn = (roots: readonly string[], names: readonly string[]): string[] =>
    roots.flatMap((root) => names.map((name) => resolve(cwd, root, 'migrations', name))).filter(existsSync);

  if (isOwnScript) {
    for (let folder = dirname(script); ; folder = dirname(folder)) {
      const near = indexesIn([folder], runsSource ? SOURCE : COMPILED);
      if (near.length > 0) return near;
      if (folder === cwd || folder === dirname(folder) || existsSync(join(folder, 'package.json'))) break;
    }
  }
  const sources = runsSource ? indexesIn(SOURCE_ROOTS, SOURCE) : [];
  return sources.length > 0 ? sources : indexesIn(COMPILED_ROOTS, COMPILED);
}

function realPath(path: string): string {
  return existsSync(path) ? realpathSync(path) : path;
}

async function load(file: string): Promise<{ migrations?: unknown; default?: { migrations?: unknown } }> {
  try {
    return createRequire(file)(file);
  } catch (error) {
    // It may be an ES module, which this Node or its TypeScript loader cannot require.
    return import(/* webpackIgnore: true */ /* @vite-ignore */ pathToFileURL(file).href).catch((second: unknown) => {
      throw (error as NodeJS.ErrnoException).code?.startsWith('ERR_REQUIRE') ? second : error;
    });
  }
}
