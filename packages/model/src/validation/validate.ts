import type { ModelDraft } from '../drafts/model-draft';
import { checkHierarchies } from './hierarchies';
import { checkIndexes, checkKeys, checkSettled } from './keys-and-indexes';
import { explainAccidentalRoots } from './mapped-bases';
import { checkMemberSettings } from './member-settings';
import { checkMemberTypes } from './member-types';
import { checkOwnedValues } from './owned-values';
import { checkSchemaSettings } from './schema-settings';
import { readSeeds, type Seeds } from './seeds';
import { checkServiceSettings } from './service-settings';
import { checkSharedJoins } from './shared-joins';
import { checkNames, checkSharedColumns, checkSharedTables } from './tables-and-columns';
import { checkUnsetValues } from './unset-values';

const CHECKS = [
  checkSharedJoins,
  checkMemberTypes,
  checkKeys,
  checkHierarchies,
  checkOwnedValues,
  checkMemberSettings,
  checkServiceSettings,
  checkUnsetValues,
  checkIndexes,
  checkSharedTables,
  checkSharedColumns,
  checkNames,
  checkSchemaSettings,
];

/** Reports every problem to the draft. Seed rows are read on the way, since that is what checks them. */
export function validate(model: ModelDraft): Seeds {
  for (const check of CHECKS) check(model);
  checkSettled(model);
  const seeds = readSeeds(model);
  explainAccidentalRoots(model);
  return seeds;
}
