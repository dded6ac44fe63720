import { KeelsonError } from '@keelson/model';

/** A migration that cannot be written, read, applied or reverted. When Postgres refused a step, `cause` holds its error. */
export class MigrationError extends KeelsonError {
  readonly code = 'KEELSON_MIGRATION';
  readonly name = 'MigrationError';
}
