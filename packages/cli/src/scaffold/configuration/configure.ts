import { type Model, ModelError } from '@keelson/model';
import type { Plan } from '../plan/plan';
import { assemble } from './assemble';
import type { Configuration } from './calls';
import { chooseNaming } from './choose-naming';
import {
  matchColumnNames,
  matchColumnOptions,
  matchColumnOrder,
  matchColumnTypes,
  matchIdentities,
} from './column-steps';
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
  matchColumnOrder,
  matchConstraints,
  matchIndexes,
  matchForeignKeyIndexes,
];

export interface Configured {
  readonly configuration: Configuration;
  /** What the printed files will give. */
  readonly model: Model;
}

/** Asks the real conventions what they would do, so that none of their rules is written here a second time. */
export function configure(plan: Plan, onProgress?: (message: string) => void): Configured {
  const settings = new Settings();
  declareKeys(plan, settings);
  declareRelationships(plan, settings);

  let isNamed = false;
  // Each round that does not end the loop adds a setting, and there are only so many.
  for (;;) {
    const before = settings.size;
    const configuration = assemble(plan, settings, { isFinal: false });
    let trial: TrialModel;
    try {
      const naming = isNamed ? [] : chooseNaming(plan, configuration);
      isNamed = true;
      if (naming.length > 0 && settings.add(plan, 'useNaming', ...naming)) continue;
      trial = new TrialModel(plan, configuration);
    } catch (error) {
      // A convention may have guessed its way into a model that is refused. Then none is left to guess.
      if (error instanceof ModelError) spellOutEverything(plan, settings);
      if (settings.size === before) throw error;
      continue;
    }
    const changing = STEPS.findIndex((step) => {
      step(plan, trial, settings);
      return settings.size > before;
    });
    if (changing < 0) break;
    onProgress?.(`  ${Math.round((100 * changing) / STEPS.length)}%`);
  }
  const configuration = assemble(plan, settings, { isFinal: true });
  return { configuration, model: new TrialModel(plan, configuration).model };
}

function spellOutEverything(plan: Plan, settings: Settings): void {
  for (const { table } of plan.classes) if (table.primaryKey) settings.declare(table.primaryKey);
  for (const relationship of plan.relationships) spellOut(relationship, settings);
  for (const join of plan.joins) spellOutJoin(join, settings);
}
