export * from './public';
export { ensureCreated } from './runner/ensure-created';
export { migrate } from './runner/migrate';
