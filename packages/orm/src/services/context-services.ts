import type { Model } from '@keelson/model';
import type { Session } from '@keelson/postgres';
import type { Tracker } from '../tracking/state/tracker';

/** What the parts of one context share. Each is made on first use, so that a context stays cheap. */
export interface ContextServices {
  /** The user's `DbContext`, which query filters and hooks are given. */
  readonly context: object;
  readonly model: Model;
  /** Throws once the context is disposed. */
  readonly session: Session;
  readonly tracker: Tracker;
  /** Whether reading a navigation that was not loaded is an error. */
  readonly isStrict: boolean;
}
