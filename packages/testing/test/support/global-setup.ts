export { globalSetup as default } from '../../src/server/shared-server';
