import { dirname, join, resolve } from 'node:path';
import type { DbContext, KeelsonConfig } from '@keelson/orm';
import type { Compiler } from '../compiler/compiler';
import type { WorkspaceMode } from '../compiler/module-resolver';
import type { ModuleLoader } from '../loading/module-loader';
import { type ReflectOptions, reflect } from '../reflect';
import { recordedJob } from '../reflect/recorded-job';
import { canonicalPath } from '../source/paths';
import { UsageError } from '../usage-error';
import { findConfigFile, readConfig, requireFile } from './config-file';
import { type ContextReference, parseContextReference } from './context-reference';
import { applyEnvFiles, loadEnvFile } from './env-file';
import type { Project, ProjectFlags } from './project';

/** Reads `.env` and the config file. The context is not looked for until it is needed. */
export async function openProject(flags: ProjectFlags): Promise<Project> {
  // An unset shell variable gives an empty flag, and falling back then could reach the wrong database.
  for (const flag of ['config', 'context', 'connection', 'dir'] as const) {
    if (flags[flag]?.trim() === '') throw new UsageError(`--${flag} is empty.`);
  }
  const cwd = canonicalPath('.');
  const configFile = flags.config === undefined ? findConfigFile(cwd) : requireFile(flags.config, 'config file');
  const root = configFile === undefined ? cwd : dirname(configFile);
  if (flags.envFile?.includes('')) throw new UsageError('--env-file is empty.');
  if (flags.envFile) applyEnvFiles(flags.envFile.map((file) => requireFile(file, 'env file')));
  else for (const folder of new Set([cwd, root])) loadEnvFile(join(folder, '.env'));
  // For a context that reads the variable itself.
  if (flags.connection !== undefined) process.env.DATABASE_URL = flags.connection.trim();
  const project = new OpenProject(root, flags, configFile);
  await project.loadConfig();
  return project;
}

class OpenProject implements Project {
  config: KeelsonConfig = {};
  private currentLoader: Promise<ModuleLoader> | undefined;

  constructor(
    readonly root: string,
    private readonly flags: ProjectFlags,
    private readonly configFile: string | undefined,
    private readonly workspace: WorkspaceMode = 'built',
  ) {}

  get migrationsDir(): string {
    const { dir } = this.flags;
    return dir === undefined ? resolve(this.root, this.config.migrations ?? 'migrations') : resolve(dir);
  }

  get connection(): string | undefined {
    if (this.flags.connection !== undefined) return this.flags.connection.trim();
    const connection = this.config.connection?.trim() || process.env.DATABASE_URL?.trim() || undefined;
    // The embedded database is the same one from whichever folder of the project the command is run.
    const folder = /^pglite:(?!memory$)(.+)$/.exec(connection ?? '')?.[1];
    return folder === undefined ? connection : `pglite:${resolve(this.root, folder)}`;
  }

  requireConnection(): string {
    if (this.connection !== undefined) return this.connection;
    throw new UsageError(
      'No database is named. Give --connection, or set DATABASE_URL (.env is read), or set connection in keelson.config.ts.',
    );
  }

  async loadConfig(): Promise<void> {
    if (this.configFile !== undefined)
      this.config = readConfig(await this.loadModule(this.configFile), this.configFile);
  }

  async loadContext(): Promise<DbContext> {
    const { instantiateContext, requireContext } = await import('./find-context');
    const options = this.connection === undefined ? {} : { connection: this.connection };
    // The config that was read first has imported the built packages.
    if (this.workspace === 'source' && this.config.createContext) await this.loadConfig();
    const { createContext } = this.config;
    if (createContext && this.flags.context === undefined) return requireContext(await createContext(options));
    const reference = this.contextReference();
    if (!reference) {
      throw new UsageError(
        'No context is named. Give --context <file>, or set context in keelson.config.ts, or start with `keelson init`.',
      );
    }
    return instantiateContext(await this.loadModule(reference.file), reference, options);
  }

  async loadModule(file: string): Promise<Record<string, unknown>> {
    return (await this.loader()).load(requireFile(resolve(this.root, file), 'file'));
  }

  async importEnding(file: string): Promise<'' | '.js' | '.ts'> {
    const { importEndingFor } = await import('../compiler/import-style');
    const { compiler } = await this.loader();
    // `scaffold` asks before it has written the context, and `migrations merge` needs none.
    const entries = this.entryFiles({ mayBeMissing: true });
    return importEndingFor(compiler, canonicalPath(file), [...compiler.sourcesReachedFrom(entries)]);
  }

  async sources(): Promise<{ entries: string[]; compiler: Compiler }> {
    return { entries: this.entryFiles(), compiler: (await this.loader()).compiler };
  }

  fromSource(): Project {
    return Object.assign(new OpenProject(this.root, this.flags, this.configFile, 'source'), { config: this.config });
  }

  async typesModules(): Promise<ReflectOptions[]> {
    const configured = [this.config.types ?? []].flat().map(({ files, out }) => ({ files, out, cwd: this.root }));
    const known = new Set(configured.map(({ out }) => canonicalPath(resolve(this.root, out))));
    const { compiler } = await this.fromSource().sources();
    const reached = [...compiler.sourcesReachedFrom(this.entryFiles())].filter((file) => !known.has(file));
    const imported = reached.flatMap((file) => recordedJob(file) ?? []);
    return [...configured, ...imported];
  }

  async refreshTypes(): Promise<string[]> {
    const written = await this.reflectAll(false);
    if (written.length > 0) {
      // The config may have imported the context, and with it the old types.
      this.currentLoader = undefined;
      if (this.config.createContext) await this.loadConfig();
    }
    return written;
  }

  staleTypes(): Promise<string[]> {
    return this.reflectAll(true);
  }

  private async reflectAll(check: boolean): Promise<string[]> {
    const changed: string[] = [];
    for (const job of await this.typesModules()) {
      const result = await reflect({ ...job, check });
      if (result.changed) changed.push(result.out);
    }
    return changed;
  }

  private contextReference(): ContextReference | undefined {
    if (this.flags.context !== undefined) return parseContextReference(this.flags.context, '.');
    return this.config.context === undefined ? undefined : parseContextReference(this.config.context, this.root);
  }

  private entryFiles({ mayBeMissing = false } = {}): string[] {
    try {
      return [this.contextReference()?.file, this.configFile].filter((file) => file !== undefined);
    } catch (error) {
      if (!mayBeMissing || !(error instanceof UsageError)) throw error;
      return [this.configFile ?? []].flat();
    }
  }

  /** The compiler takes half a second to load, so it waits until there is something to compile. */
  private loader(): Promise<ModuleLoader> {
    this.currentLoader ??= import('../loading/module-loader').then(
      ({ ModuleLoader }) => new ModuleLoader(this.root, this.workspace),
    );
    return this.currentLoader;
  }
}
