import { KeelsonError } from '@keelson/model';

/** A test server or test database could not be provided. */
export class TestingError extends KeelsonError {
  readonly code: string = 'KEELSON_TESTING';
  override readonly name: string = 'TestingError';
}
