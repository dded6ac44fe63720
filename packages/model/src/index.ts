export { buildModel, type ModelDefinition } from './build-model';
export { didYouMean } from './errors/did-you-mean';
export * from './public';
