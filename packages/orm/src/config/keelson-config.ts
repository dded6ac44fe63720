import type { DbContext } from '../context/db-context';

/** One module that `keelson reflect` writes. */
export interface ReflectConfig {
  /** Files, folders or globs. One that starts with `!` takes files away. */
  readonly files: readonly string[];
  /** The module to write, such as `src/model.types.ts`. */
  readonly out: string;
}

/** What `keelson.config.ts` exports by default. Paths are relative to that file, and flags override it. */
export interface KeelsonConfig {
  /** The file that exports the context class. `src/contexts.ts#Marina` picks one of several. */
  readonly context?: string;
  /** Makes the context, in place of `context`, when its constructor takes more than the options. Pass them on. */
  readonly createContext?: (options: { readonly connection?: string }) => DbContext | Promise<DbContext>;
  /** A Postgres URL or `pglite:<folder>`. The default is `DATABASE_URL`. */
  readonly connection?: string;
  /** The folder of the migrations. The default is `migrations`. */
  readonly migrations?: string;
  /** Makes `keelson migrations add` write the forms that let traffic through, as `--online` does. */
  readonly online?: boolean;
  /** Makes `keelson check` fail on the model's warnings, as `--strict` does. */
  readonly strict?: boolean;
  /** The codes of the warnings that the command is not to report, such as `self-reference-cascade`. */
  readonly ignoreWarnings?: readonly string[];
  /** The types modules to keep fresh. Without this, they are found by following the context's imports. */
  readonly types?: ReflectConfig | readonly ReflectConfig[];
}

/**
 * Gives `keelson.config.ts` its type.
 *
 * @example
 * export default defineConfig({ context: 'src/marina.ts', migrations: 'src/migrations' });
 */
export function defineConfig(config: KeelsonConfig): KeelsonConfig {
  return config;
}
