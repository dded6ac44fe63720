import { KeelsonError } from '@keelson/model';

/** The database could not be compared with the model, so nothing is known about drift. */
export class DriftCheckError extends KeelsonError {
  override readonly name = 'DriftCheckError';
  readonly code = 'KEELSON_DRIFT_CHECK';
}
