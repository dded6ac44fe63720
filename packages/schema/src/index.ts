export type * from './catalogue/catalogue';
export { foreignKeyObstacle } from './catalogue/foreign-key-obstacle';
export { FAITHFUL } from './catalogue/printed-sql';
export { readCatalogue } from './catalogue/read-catalogue';
export { IS_HISTORY_TABLE } from './catalogue/scope';
export type * from './database-schema';
export { columnDefinition } from './ddl/column';
export { commentOnColumn, commentOnTable, createComments } from './ddl/comment';
export {
  addConstraint,
  checkDefinition,
  foreignKeyDefinition,
  primaryKeyDefinition,
  uniqueConstraintDefinition,
} from './ddl/constraints';
export { createScript } from './ddl/create-script';
export { createEnum } from './ddl/enum';
export { doBlock, quoteName } from './ddl/fragments';
export { ensureExtension, ensureSchema, withoutBodyChecks } from './ddl/prerequisites';
export { insertRows } from './ddl/seed-rows';
export { createSequence } from './ddl/sequence';
export { catchUpSequence, catchUpSequences, isSerialType } from './ddl/sequence-catch-up';
export { createTable } from './ddl/table';
export { createIndex } from './ddl/table-index';
export { DriftCheckError } from './drift/drift-check-error';
export { type DriftOptions, findDrift } from './drift/find-drift';
export { undeclaredNeeds } from './drift/undeclared-needs';
export { excludedConstraintsOf, excludedTablesOf, schemaOf } from './from-model/schema-of';
export type * from './live-objects/live-object';
export { readObjects } from './live-objects/read-objects';
export { nameKey, qualifiedName, schemaNamesOf } from './names';
export { CreationQueue } from './objects/creation-queue';
export * from './objects/kinds';
export { mentionsIn, Strength } from './objects/mentions';
export { ObjectGraph } from './objects/object-graph';
