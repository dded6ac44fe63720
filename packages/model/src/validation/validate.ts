import type { ModelDraft } from '../drafts/model-draft';
import { checkHierarchies } from './hierarchies';
import { checkIndexes, checkKeys, checkSettled } from './keys-and-indexes';
import { checkMemberSettings } from './member-settings';
import { checkMemberTypes } from './member-types';
import { checkOwnedValues } from './owned-values';
import { readSeeds, type Seeds } from './seeds';
import { checkServiceSettings } from './service-settings';
import { checkNames, checkSharedColumns, checkSharedTables } from './tables-and-columns';

const CHECKS = [
  checkMemberTypes,
  checkKeys,
  checkHierarchies,
  checkOwnedValues,
  checkMemberSettings,
  checkServiceSettings,
  checkIndexes,
  checkSharedTables,
  checkSharedColumns,
  checkNames,
];

/** Reports every problem to the draft. Seed rows are read on the way, since that is what checks them. */
export function validate(model: ModelDraft): Seeds {
  for (const check of CHECKS) check(model);
  checkSettled(model);
  return readSeeds(model);
}
