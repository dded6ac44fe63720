export type { Migration } from './definition/migration';
export { MigrationError } from './migration-error';
export type { MigrationBuilder } from './operations/operation';
export type { MigrateOptions, MigrateResult } from './runner/migrate';
