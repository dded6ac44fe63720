export { didYouMean } from './errors/did-you-mean';
export * from './public';
