import { KeelsonError } from '@keelson/model';

/** The context was asked for something that it cannot track or save. Nothing was written. */
export class TrackingError extends KeelsonError {
  readonly code = 'KEELSON_TRACKING';
  readonly name = 'TrackingError';
}
