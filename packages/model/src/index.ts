export { buildModel, type ModelDefinition } from './build-model';
export { didYouMean } from './errors/did-you-mean';
export { selectedPaths } from './fluent/member-selector';
export { parseStoreType, type StoreType } from './member-types/store-type';
export * from './public';
