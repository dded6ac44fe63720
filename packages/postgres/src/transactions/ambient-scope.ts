import { AsyncLocalStorage } from 'node:async_hooks';
import type { Scope } from './scope';

/** The scopes that the running code is inside, innermost first. Each belongs to one session. */
interface Frame {
  readonly session: object;
  readonly scope: Scope | undefined;
  readonly outer: Frame | undefined;
}

// On Node 20 the first `run` slows every promise in the process, so only `transaction` may call it.
const frames = new AsyncLocalStorage<Frame>();

/** The session's innermost scope around the calling code. It may have ended. */
export function ambientScope(session: object): Scope | undefined {
  let frame = frames.getStore();
  while (frame && frame.session !== session) frame = frame.outer;
  return frame?.scope;
}

/** Runs `work`, and all that it starts, inside a scope of the session, or outside them all. */
export function runInScope<T>(session: object, scope: Scope | undefined, work: () => T): T {
  return frames.run({ session, scope, outer: frames.getStore() }, work);
}
