import { randomUUID } from 'node:crypto';

let milliseconds = 0;
let counter = 0;

/** A version 7 UUID. A counter in the 12 bits after the time keeps those of one process in order (RFC 9562, 6.2). */
export function uuidV7(): string {
  const now = Date.now();
  if (now > milliseconds) [milliseconds, counter] = [now, 0];
  else if (++counter > 0xfff) [milliseconds, counter] = [milliseconds + 1, 0];
  const time = milliseconds.toString(16).padStart(12, '0');
  return `${time.slice(0, 8)}-${time.slice(8)}-7${counter.toString(16).padStart(3, '0')}${randomUUID().slice(18)}`;
}
