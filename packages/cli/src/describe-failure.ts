import { inspect } from 'node:util';
import { KeelsonError } from '@keelson/model';
import { UsageError } from './usage-error';

/** What to print for a failed command: a stack trace only for a fault of Keelson's own, or on request. */
export function describeFailure(error: unknown): string {
  if (process.env.KEELSON_DEBUG) return inspect(error);
  if (error instanceof UsageError || isSystemError(error)) return `error: ${error.message}`;
  if (error instanceof KeelsonError) return `${error.name}: ${error.message}`;
  return inspect(error);
}

/** Such as a full disk or a folder that may not be written, whose message names the cause and the path. */
function isSystemError(error: unknown): error is NodeJS.ErrnoException {
  return error instanceof Error && 'syscall' in error;
}
