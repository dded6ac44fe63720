import type { ConventionName } from '../configuration/convention-names';
import type { ModelDraft } from '../drafts/model-draft';
import { inheritKeyFacets } from './columns/foreign-key-facets';
import { applyRequiredness } from './columns/requiredness';
import { discoverSentinels } from './columns/sentinels';
import { describeStamps } from './columns/stamps';
import { resolveStorage } from './columns/storage';
import { generateKeys, generateValues } from './columns/value-generation';
import { addDiscriminators, sizeDiscriminators } from './entities/discriminators';
import { discoverEntities } from './entities/entity-discovery';
import { chooseMappingStrategies } from './entities/mapping-strategy';
import { collectIndexes } from './indexes/declared-indexes';
import { indexForeignKeys } from './indexes/foreign-key-indexes';
import { collectAlternateKeys } from './keys/alternate-keys';
import { claimAnnotatedKeys, discoverKeys } from './keys/key-discovery';
import { chooseMemberAccess } from './members/member-access';
import { discoverMembers } from './members/member-discovery';
import { nameColumns } from './names/column-names';
import { nameConstraints } from './names/constraint-names';
import { collectEnums, collectSequences } from './names/database-objects';
import { nameTables, nameTablesAfterSets } from './names/table-names';
import { collectSqlObjects } from './objects/declared-objects';
import { applyDomains } from './objects/domains';
import { useSerialColumns } from './objects/serial-columns';
import { cascadeRequired, defaultDeleteBehaviors } from './relationships/delete-behavior';
import { resolveKeysAndForeignKeys } from './relationships/foreign-key-resolution';
import { discoverRelationships } from './relationships/relationship-discovery';

type Step = (model: ModelDraft) => void;

function removable(name: ConventionName, step: Step): Step {
  return (model) => model.uses(name) && step(model);
}

/** Finds what the model is made of. A user's convention sees the result. */
export const STRUCTURE: readonly Step[] = [
  discoverEntities,
  discoverMembers,
  describeStamps,
  chooseMappingStrategies,
  addDiscriminators,
  claimAnnotatedKeys,
  removable('keyDiscovery', discoverKeys),
  discoverRelationships,
  resolveKeysAndForeignKeys,
  collectAlternateKeys,
  collectIndexes,
  applyRequiredness,
];

/** Decides how it is stored, and names it. */
export const STORAGE: readonly Step[] = [
  chooseMemberAccess,
  removable('cascadeDelete', cascadeRequired),
  defaultDeleteBehaviors,
  removable('foreignKeyIndex', indexForeignKeys),
  removable('discriminatorLength', sizeDiscriminators),
  removable('foreignKeyFacets', inheritKeyFacets),
  removable('tableNameFromSet', nameTablesAfterSets),
  nameTables,
  collectEnums,
  resolveStorage,
  applyDomains,
  useSerialColumns,
  collectSequences,
  removable('keyGeneration', generateKeys),
  generateValues,
  discoverSentinels,
  nameColumns,
  nameConstraints,
  collectSqlObjects,
];
