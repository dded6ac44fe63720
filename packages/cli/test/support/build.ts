import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { globSync } from 'tinyglobby';

export const repository = resolve(__dirname, '../../../..');

/** The source behind each entry. It stands in for the declaration files, which take far longer to build. */
const entries = {
  keelson: join(repository, 'packages/orm/src/public.ts'),
  'keelson/model': join(repository, 'packages/model/src/public.ts'),
  'keelson/testing': join(repository, 'packages/testing/src/index.ts'),
};

const cache = join(repository, 'node_modules/.cache/keelson-cli-tests');
const KEPT_FOR = 30 * 60_000;
let folder: string | undefined;

/** The folder of the package, with its types. Test files and workers share it until a source file changes. */
export function packageFolder(): string {
  if (!folder) {
    removeOldBuilds();
    folder = join(cache, fingerprint());
    createOnce(folder, writeManifest);
    fs.utimesSync(folder, new Date(), new Date());
  }
  return folder;
}

/** The package's code, which is built when a test first runs some. */
export function builtCode(): string {
  const dist = join(packageFolder(), 'dist');
  createOnce(dist, (draft) => {
    const tsdown = join(repository, 'node_modules/tsdown');
    const bin = join(tsdown, JSON.parse(fs.readFileSync(join(tsdown, 'package.json'), 'utf8')).bin.tsdown);
    execFileSync(process.execPath, [bin, '--no-dts', '-d', draft], { cwd: repository, stdio: 'pipe' });
  });
  return dist;
}

function fingerprint(): string {
  const hash = createHash('sha256');
  const files = globSync(['packages/*/src/**', 'package.json', 'tsdown.config.mts'], { cwd: repository });
  for (const file of files.sort()) hash.update(file).update(fs.readFileSync(join(repository, file)));
  return hash.digest('hex').slice(0, 16);
}

function writeManifest(draft: string): void {
  const manifest = JSON.parse(fs.readFileSync(join(repository, 'package.json'), 'utf8'));
  for (const [name, source] of Object.entries(entries)) {
    const subpath = name.replace('keelson', '.');
    const types = `./${name.replace('/', '-')}.d.ts`;
    fs.writeFileSync(join(draft, types), `export * from ${JSON.stringify(source.replace(/\.ts$/, ''))};\n`);
    manifest.exports[subpath] = { types, ...manifest.exports[subpath] };
  }
  fs.writeFileSync(join(draft, 'package.json'), JSON.stringify(manifest));
}

function createOnce(target: string, fill: (draft: string) => void): void {
  if (fs.existsSync(target)) return;
  const draft = fs.mkdtempSync(join(cache, 'draft-'));
  try {
    fill(draft);
    fs.renameSync(draft, target);
  } catch (error) {
    // Another worker may have finished first.
    if (!fs.existsSync(target)) throw error;
  } finally {
    fs.rmSync(draft, { recursive: true, force: true });
  }
}

function removeOldBuilds(): void {
  fs.mkdirSync(cache, { recursive: true });
  for (const old of fs.readdirSync(cache).map((name) => join(cache, name))) {
    const age = Date.now() - (fs.statSync(old, { throwIfNoEntry: false })?.mtimeMs ?? Date.now());
    if (age > KEPT_FOR) fs.rmSync(old, { recursive: true, force: true });
  }
}
