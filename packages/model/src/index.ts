export { buildModel, type ModelDefinition, rehearseModel } from './build-model';
export type { ContextCallback } from './configuration/model-configuration';
export { SOFT_DELETE_FILTER } from './conventions/columns/stamps';
export { didYouMean } from './errors/did-you-mean';
export { selectedPaths } from './fluent/member-selector';
export type { DeclaredClass, DeclaredMember } from './inspection/declared-member';
export { inspect, type UnreflectedClass } from './inspection/inspection';
export { parseStoreType, type StoreType } from './member-types/store-type';
export * from './public';
