import { KeelsonError } from '@keelson/model';

/** A context was used after its end. */
export class ContextDisposedError extends KeelsonError {
  readonly code = 'KEELSON_CONTEXT_DISPOSED';
  readonly name = 'ContextDisposedError';

  /** @internal */
  constructor() {
    super('This context has been disposed. Await all its work before it ends, or make a new context.');
  }
}
