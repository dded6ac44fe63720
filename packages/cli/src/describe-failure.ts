import { inspect } from 'node:util';
import { KeelsonError } from '@keelson/model';
import { isInstalled, relativePath } from './source/paths';
import { UsageError } from './usage-error';

/** What to print for a failed command: a stack trace only for a fault of Keelson's own, or on request. */
export function describeFailure(error: unknown): string {
  if (process.env.KEELSON_DEBUG) return inspect(error);
  if (error instanceof UsageError) return `error: ${error.message}`;
  if (error instanceof KeelsonError) return `${error.name}: ${error.message}`;
  if (!(error instanceof Error)) return `error: ${typeof error === 'string' ? error : inspect(error)}`;

  const places = placesIn(error);
  const usersPlace = places.find((place) => /\.[cm]?tsx?:\d+$/.test(place) && !isInstalled(place));
  if (usersPlace && !places[0]?.startsWith(__dirname)) {
    return `error: ${relativePath('.', usersPlace)} threw ${error}\nSet KEELSON_DEBUG=1 to see the stack trace.`;
  }
  // Such as a full disk, or a folder that may not be written: the message names the cause and the path.
  return 'syscall' in error ? `error: ${error.message}` : inspect(error);
}

/** `file:line` of each call in the stack, innermost first, but for Node's own. */
function placesIn(error: Error): string[] {
  const calls = (error.stack ?? '').matchAll(/^\s+at (?:async )?(?:.*? \()?(.+:\d+):\d+\)?$/gm);
  return [...calls].map(([, place = '']) => place).filter((place) => !place.startsWith('node:'));
}
