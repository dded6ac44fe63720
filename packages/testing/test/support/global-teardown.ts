export { globalTeardown as default } from '../../src/server/shared-server';
