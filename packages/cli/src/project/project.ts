import type { DbContext, KeelsonConfig } from '@keelson/orm';
import type { Compiler } from '../compiler/compiler';
import type { ReflectOptions } from '../reflect';

/** The flags that the commands share. Paths in them are relative to the working folder. */
export interface ProjectFlags {
  readonly config?: string;
  readonly context?: string;
  readonly connection?: string;
  readonly dir?: string;
  readonly envFile?: readonly string[];
}

/** A user's project, as flags, `keelson.config.ts` and `.env` describe it. All paths are absolute. */
export interface Project {
  /** The folder of the config file, or else the working folder. */
  readonly root: string;
  /** Empty when there is no config file. */
  readonly config: KeelsonConfig;
  /** It need not exist. */
  readonly migrationsDir: string;
  /** From `--connection`, the config or `DATABASE_URL`, in that order. */
  readonly connection: string | undefined;
  /** The connection, or a `UsageError` that says how to give one. */
  requireConnection(): string;
  /** A new instance of the user's context, which the caller disposes. Call `refreshTypes` first, if at all. */
  loadContext(): Promise<DbContext>;
  /** Compiles and runs one of the user's modules, once, and gives its exports. */
  loadModule(file: string): Promise<Record<string, unknown>>;
  /** How a new file at this path ends its relative imports. */
  importEnding(file: string): Promise<'' | '.js' | '.ts'>;
  /** The context's file and the config file, and the compiler that reads what they import. */
  sources(): Promise<{ readonly entries: readonly string[]; readonly compiler: Compiler }>;
  /** The same project, with the workspace's other packages read from their source rather than as built. */
  fromSource(): Project;
  /** How each of the project's types modules is made. */
  typesModules(): Promise<ReflectOptions[]>;
  /** Writes the types modules that are out of date, and gives their paths. */
  refreshTypes(): Promise<string[]>;
  /** The paths of the types modules that are out of date. */
  staleTypes(): Promise<string[]>;
}
