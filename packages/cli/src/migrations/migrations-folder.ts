import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  asMigration,
  formatSnapshot,
  type Migration,
  nameOf,
  parseSnapshot,
  recordMigrations,
  type Snapshot,
} from '@keelson/migrations';
import type { Project } from '../project';
import { readSource, readSourceIfPresent, relativePath, stringLiteral, writeSource } from '../source';
import { UsageError } from '../usage-error';

const MIGRATION_FILE = /^(\d+_[^.]+)\.ts$/;
const INDEX_HEADER =
  '// Written by `keelson migrations`. After a merge, run `keelson migrations merge` to write it again.';

/** The files of a project's migrations. The folder is the truth; its index is only for applications. */
export class MigrationsFolder {
  readonly #project: Project;
  readonly #index: string;

  constructor(project: Project) {
    this.#project = project;
    this.#index = join(project.migrationsDir, 'index.ts');
  }

  /** As messages show it. */
  get name(): string {
    return relativePath('.', this.#project.migrationsDir);
  }

  ids(): string[] {
    const { migrationsDir } = this.#project;
    const files = existsSync(migrationsDir) ? readdirSync(migrationsDir) : [];
    return files.flatMap((file) => MIGRATION_FILE.exec(file)?.[1] ?? []).sort();
  }

  /** As `ids`, for commands to which an empty folder most likely means a wrong `--dir`. */
  requireIds(): string[] {
    const ids = this.ids();
    if (ids.length > 0) return ids;
    throw new UsageError(
      `There are no migrations in ${this.name}. Write one with \`keelson migrations add NAME\`, or give the folder with --dir.`,
    );
  }

  /** A migration that was written by hand may have none. */
  snapshots(except?: string): Map<string, Snapshot> {
    return new Map(
      this.ids().flatMap((id) => {
        const file = this.#file(id, '.snapshot.json');
        return id !== except && existsSync(file)
          ? [[id, parseSnapshot(readSource(file), relativePath('.', file))] as const]
          : [];
      }),
    );
  }

  async migrations(): Promise<Migration[]> {
    const migrations: Migration[] = [];
    for (const id of this.ids()) {
      const file = this.#file(id, '.ts');
      const shown = relativePath('.', file);
      const exported = await this.#project.loadModule(file);
      const migration = asMigration(exported.migration, `The export \`migration\` of ${shown}`);
      if (migration.id !== id) {
        throw new UsageError(`${shown} has the id '${migration.id}'. A migration's file is named after its id.`);
      }
      migrations.push(migration);
    }
    return migrations;
  }

  async recorded(): Promise<ReturnType<typeof recordMigrations>> {
    return recordMigrations(await this.migrations());
  }

  /** Gives the migration's path, as messages show it. */
  async add(id: string, source: string, snapshot: Snapshot): Promise<string> {
    const index = await this.#indexSource([...this.ids(), id]);
    // The snapshot goes first: alone it is ignored, whereas a migration without one would be written again.
    writeSource(this.#file(id, '.snapshot.json'), formatSnapshot(snapshot));
    writeSource(this.#file(id, '.ts'), source);
    writeSource(this.#index, index);
    return relativePath('.', this.#file(id, '.ts'));
  }

  async remove(id: string): Promise<void> {
    const index = await this.#indexSource(this.ids().filter((each) => each !== id));
    for (const ending of ['.ts', '.snapshot.json']) rmSync(this.#file(id, ending), { force: true });
    writeSource(this.#index, index);
  }

  async writeIndex(): Promise<void> {
    writeSource(this.#index, await this.#indexSource(this.ids()));
  }

  /** Judges by what the index gives, so that a formatter may have been at it. */
  async isIndexCurrent(): Promise<boolean> {
    if (!existsSync(this.#index)) return this.ids().length === 0;
    const { migrations } = await this.#project.loadModule(this.#index).catch(() => ({ migrations: undefined }));
    if (!Array.isArray(migrations)) return false;
    const listed = migrations.map((each: Partial<Migration> | undefined) => each?.id);
    return listed.sort().join() === this.ids().join();
  }

  async #indexSource(ids: readonly string[]): Promise<string> {
    const old = readSourceIfPresent(this.#index);
    if (old?.trim() && !old.includes('`keelson migrations`')) {
      throw new UsageError(
        `${relativePath('.', this.#index)} was not written by Keelson, and would be overwritten. Move it, or give another folder with --dir.`,
      );
    }
    const ending = await this.#project.importEnding(this.#index);
    const variable = (id: string): string => `m${id.replace(/[^\p{ID_Continue}]/gu, '_')}`;
    const imports = ids.map(
      (id) => `import { migration as ${variable(id)} } from ${stringLiteral(`./${id}${ending}`)};\n`,
    );
    const list = ids.map((id) => `\n  ${variable(id)},`).join('');
    return `${INDEX_HEADER}
import type { Migration } from 'keelson';
${imports.join('')}
export const migrations: readonly Migration[] = [${list}${list && '\n'}];
`;
  }

  #file(id: string, ending: string): string {
    return join(this.#project.migrationsDir, `${id}${ending}`);
  }
}

/** The id for a new migration. It sorts after all the others, even if a colleague's clock was ahead. */
export function nextId(name: string, ids: readonly string[], now: Date = new Date()): string {
  if (!/^\p{L}[\p{L}\p{M}\d_-]*$/u.test(name) || Buffer.byteLength(name) > 100) {
    throw new UsageError(
      `'${name}' cannot name a migration. Start with a letter, and use up to 100 letters, digits, _ and -, as in AddBoats.`,
    );
  }
  const taken = ids.find((id) => nameOf(id).toLowerCase() === name.toLowerCase());
  if (taken) throw new UsageError(`The name ${name} is taken by migration ${taken}. Choose another.`);
  const stamp = now.toISOString().replace(/\D/g, '').slice(0, 14);
  const last = ids.at(-1)?.split('_')[0] ?? '';
  return `${stamp > last ? stamp : BigInt(last.padEnd(14, '0')) + 1n}_${name}`;
}
