import { type Model, ModelError } from '@keelson/model';
import type { Plan } from '../plan/plan';
import { assemble } from './assemble';
import { type Configuration, callsIn } from './calls';
import { matchColumnNames, matchColumnOptions, matchColumnTypes, matchIdentities } from './column-steps';
import { declareRelationships, matchJoins, matchRelationships, spellOut, spellOutJoin } from './relationship-steps';
import { Settings } from './settings';
import type { Step } from './step';
import {
  declareKeys,
  matchConstraints,
  matchForeignKeyIndexes,
  matchIndexes,
  matchKeys,
  matchTables,
} from './table-steps';
import { TrialModel } from './trial-model';

const NAMINGS = [undefined, 'snake_case', 'PascalCase'] as const;

/** What the conventions make of each aspect depends on those before it. */
const STEPS: readonly Step[] = [
  matchKeys,
  matchRelationships,
  matchTables,
  matchColumnNames,
  matchColumnTypes('others'),
  matchColumnTypes('foreignKeys'),
  matchJoins,
  matchColumnOptions,
  matchIdentities,
  matchConstraints,
  matchIndexes,
  matchForeignKeyIndexes,
];

export interface Configured {
  readonly configuration: Configuration;
  /** What the printed files will give. */
  readonly model: Model;
}

/** The shortest configuration, over all namings, with which the classes give the database's tables. */
export function configure(plan: Plan): Configured {
  const length = ({ configuration }: Configured) =>
    callsIn([...configuration.conventions, ...configuration.model]).length;
  return NAMINGS.map((naming) => configureWith(plan, naming)).reduce((best, next) =>
    length(next) < length(best) ? next : best,
  );
}

/** Asks the real conventions what they would do, so that none of their rules is written here a second time. */
function configureWith(plan: Plan, naming: (typeof NAMINGS)[number]): Configured {
  const settings = new Settings();
  if (naming) settings.add(plan, 'useNaming', naming);
  declareKeys(plan, settings);
  declareRelationships(plan, settings);

  // Each round that does not end the loop adds a setting, and there are only so many.
  for (;;) {
    const before = settings.size;
    const configuration = assemble(plan, settings);
    let trial: TrialModel;
    try {
      trial = new TrialModel(plan, configuration);
    } catch (error) {
      // A convention may have guessed its way into a model that is refused. Then none is left to guess.
      if (error instanceof ModelError) spellOutEverything(plan, settings);
      if (settings.size === before) throw error;
      continue;
    }
    const isChanged = STEPS.some((step) => {
      step(plan, trial, settings);
      return settings.size > before;
    });
    if (!isChanged) return { configuration, model: trial.model };
  }
}

function spellOutEverything(plan: Plan, settings: Settings): void {
  for (const { table } of plan.classes) if (table.primaryKey) settings.declare(table.primaryKey);
  for (const relationship of plan.relationships) spellOut(relationship, settings);
  for (const join of plan.joins) spellOutJoin(join, settings);
}
