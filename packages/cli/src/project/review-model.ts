import { inspect, type Model, type ModelWarning } from '@keelson/model';
import { progress } from '../progress';
import { modelOf } from './model-of';
import type { Project } from './project';
import { findStaleBuild } from './stale-builds';

/** A model, with all that the command can tell of it from the source. */
export interface ReviewedModel {
  readonly model: Model;
  /** Without those that the config ignores. */
  readonly warnings: readonly ModelWarning[];
  /** Set when the model comes from an old build, and so is not the one that the source describes. */
  readonly staleBuild: string | undefined;
}

/** Loads the model, and compares it with the declared types and with the source of the packages that it came from. */
export async function reviewModel(project: Project): Promise<ReviewedModel> {
  const model = await modelOf(project);
  const stale = await findStaleBuild(project, model);
  const doubts = stale && !stale.isCertain ? [{ code: 'stale-build', message: stale.message }] : [];
  const warnings = [...doubts, ...(await contradictionsOf(project, model)), ...model.warnings];
  return {
    model,
    warnings: warnings.filter(({ code }) => !project.config.ignoreWarnings?.includes(code)),
    staleBuild: stale?.isCertain ? stale.message : undefined,
  };
}

export function printWarnings(warnings: readonly ModelWarning[]): void {
  for (const { code, message } of warnings) progress(`warning: ${message} [${code}]`);
}

async function contradictionsOf(project: Project, model: Model): Promise<ModelWarning[]> {
  const inspection = inspect(model);
  const classes = inspection?.unreflectedClasses() ?? [];
  if (!inspection || classes.length === 0) return [];
  const { declaredClasses } = await import('../reflect/declared-classes');
  const { compiler, entries } = await project.sources();
  return inspection.contradictions(declaredClasses(compiler, entries, classes));
}
