import { KeelsonError } from '@keelson/model';

/** A mistake in the command line or the project. The command prints its message alone, and exits with 1. */
export class UsageError extends KeelsonError {
  readonly code = 'KEELSON_USAGE';
  readonly name = 'UsageError';
}
