export type { TestDatabaseOptions } from './databases/blueprint';
export { createTestDatabase, type TestDatabase } from './databases/test-database';
export { globalSetup, globalTeardown } from './server/shared-server';
export { startPostgres, type TestServer } from './server/start-postgres';
export { TestingError } from './testing-error';
