import type { Join, Plan, PlannedClass } from '../plan/plan';
import type { Settings } from './settings';
import type { TrialModel } from './trial-model';

/** Compares one aspect of the trial model with the database, and adds a setting for each difference. */
export type Step = (plan: Plan, trial: TrialModel, settings: Settings) => void;

/** The classes, and the joins whose members are spelled out and so can be configured by name. */
export function configurable(plan: Plan, settings: Settings): (PlannedClass | Join)[] {
  return [...plan.classes, ...plan.joins.filter((join) => settings.isDeclared(join.ends[0].key))];
}
