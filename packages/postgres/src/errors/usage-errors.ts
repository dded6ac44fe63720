import { KeelsonError } from '@keelson/model';

/** A value cannot pass between JavaScript and its column unchanged. */
export class ValueError extends KeelsonError {
  readonly code: string = 'KEELSON_VALUE';
  override readonly name: string = 'ValueError';
}

/** An option is missing or wrong, or needs a package that is not installed. */
export class ConfigurationError extends KeelsonError {
  readonly code: string = 'KEELSON_CONFIGURATION';
  override readonly name: string = 'ConfigurationError';
}
