import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Migration } from 'keelson';

const COMMAND = join(
  dirname(createRequire(import.meta.url).resolve('keelson/package.json')),
  'packages/cli/keelson.cjs',
);

const source = (members: string, configuration = ''): string => `
  import { Column, DbContext, Key, type ModelBuilder, Optional } from 'keelson';
  export class Shop { @Key() id!: number }
  export class Item { @Key() id!: number; @Column() shop!: number; @Column() code!: string; @Column() price!: number; ${members} }
  export class Store extends DbContext {
    shops = this.set(Shop);
    items = this.set(Item);
    protected override onModelCreating(model: ModelBuilder): void { const item = model.entity(Item); ${configuration} }
  }`;

const RULES = `item.hasOne(Shop).withMany().hasForeignKey((i) => i.shop);
  item.toTable((table) => table.hasCheckConstraint('CK_items_price', 'price >= 0'));
  item.hasAlternateKey((i) => i.code);`;

/** The model's versions, each with the flags that its migration needs. */
const VERSIONS = [
  ['Start', source('@Optional() @Column() label?: string'), []],
  ['Tighten', source('@Column() label!: string', RULES), ['--fill', 'items.label=none']],
  ['AddNote', source('@Column() label!: string; @Optional() @Column() note?: string', RULES), []],
] as const;

export interface ShopProject {
  readonly migrations: readonly Migration[];
  /** The SQL of `Tighten`. */
  readonly script: string;
}

/** The migrations as `keelson migrations add` writes them. */
export async function writeMigrations(online: boolean): Promise<ShopProject> {
  // Inside this package, so that `keelson` resolves.
  const cwd = mkdtempSync(join(import.meta.dirname, '../../.stalls-'));
  const keelson = (...words: readonly string[]): string =>
    execFileSync(process.execPath, [COMMAND, ...words, '--context', 'store.ts'], {
      cwd,
      encoding: 'utf8',
      stdio: 'pipe',
    });
  try {
    const compilerOptions = {
      strict: true,
      module: 'nodenext',
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
    };
    writeFileSync(join(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
    for (const [name, text, flags] of VERSIONS) {
      writeFileSync(join(cwd, 'store.ts'), text);
      keelson('migrations', 'add', name, ...flags, ...(online ? ['--online'] : []));
    }
    const files = readdirSync(join(cwd, 'migrations')).filter((file) => /^\d.*\.ts$/.test(file));
    const modules = await Promise.all(files.map((file) => import(pathToFileURL(join(cwd, 'migrations', file)).href)));
    const script = keelson('migrations', 'script', 'Start', 'Tighten', '--lock-timeout', '1s');
    return { migrations: modules.map(({ migration }) => migration), script };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
