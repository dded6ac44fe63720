import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { storedModelOf } from '@keelson/migrations';
import { inspect, type Model } from '@keelson/model';
import { globSync } from 'tinyglobby';
import type { BuiltFile } from '../compiler/workspace-sources';
import { modelOf } from './model-of';
import type { Project } from './project';

/** What is wrong with the builds of the workspace packages that the context imports. */
export interface StaleBuild {
  readonly message: string;
  /** False where another compiler, rather than an old build, may explain it. */
  readonly isCertain: boolean;
}

/**
 * Builds the model again from the packages' source, and compares. That holds for any build tool, and passes edits that
 * leave the model alone. File times only tell which package to name.
 */
export async function findStaleBuild(project: Project, built: Model): Promise<StaleBuild | undefined> {
  const twin = project.fromSource();
  const { compiler, entries } = await twin.sources();
  const sources = [...compiler.sourcesReachedFrom(entries)];
  const builds = [...compiler.resolver.bypassedBuilds.values()];
  if (builds.length === 0) return undefined;
  const older = builds.filter((build) => isOlderThanSource(build, sources));
  const names = [...new Set((older.length > 0 ? older : builds).map((build) => build.package.manifest.name))].join(
    ' or ',
  );

  let current: Model;
  try {
    current = await modelOf(twin);
  } catch (error) {
    if (older.length === 0) return undefined;
    const reason = String((error as Error)?.message ?? error).split('\n', 1)[0];
    return {
      message: `The build of ${names} is older than its source, which gives no model to compare it with. Build it again. (${reason})`,
      isCertain: false,
    };
  }
  if (outlineOf(current) === outlineOf(built)) return undefined;
  return {
    message: `The build of ${names} is out of date: its source gives another model. Build it again.`,
    isCertain: older.length > 0 || inspect(built)?.unreflectedClasses().length === 0,
  };
}

function isOlderThanSource({ built, package: { folder } }: BuiltFile, sources: readonly string[]): boolean {
  const newest = (files: readonly string[]): number =>
    files.reduce((time, file) => Math.max(time, statSync(file).mtimeMs), 0);
  const outputs = globSync('**/*.{js,cjs,mjs,ts,cts,mts}', {
    cwd: dirname(built),
    absolute: true,
    ignore: '**/node_modules/**',
  });
  const own = new Set(sources.filter((file) => file.startsWith(`${folder}/`)));
  return newest([...own]) > newest(outputs.filter((file) => !own.has(file)));
}

/** The schema, and every setting without the place that it came from. */
function outlineOf(model: Model): string {
  const settings = model
    .explain(undefined, { format: 'json' })
    .flatMap(({ subject, settings: list }) =>
      list.map(({ setting, value }) => JSON.stringify([subject, setting, value])),
    );
  return JSON.stringify([storedModelOf(model), settings.sort()]);
}
