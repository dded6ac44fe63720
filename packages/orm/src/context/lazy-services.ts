import type { Model } from '@keelson/model';
import { openSession, type Session } from '@keelson/postgres';
import { UnitOfWork } from '../saving/unit-of-work';
import { StateManager } from '../tracking/state-manager';
import { ContextDisposedError } from './context-disposed-error';
import { modelOf } from './context-model';
import type { DbContextOptions } from './options';
import type { ContextServices } from './services';

/** The services of one context. */
export class LazyServices implements ContextServices {
  #model: Model | undefined;
  #session: Session | undefined;
  #state: StateManager | undefined;
  #unitOfWork: UnitOfWork | undefined;
  #isDisposed = false;

  constructor(
    readonly context: object,
    readonly options: DbContextOptions,
  ) {}

  get model(): Model {
    this.#model ??= modelOf(this.context);
    return this.#model;
  }

  get session(): Session {
    if (this.#isDisposed) throw new ContextDisposedError();
    this.#session ??= openSession(this.options);
    return this.#session;
  }

  get state(): StateManager {
    if (this.#isDisposed) throw new ContextDisposedError();
    this.#state ??= new StateManager(this.model);
    return this.#state;
  }

  get unitOfWork(): UnitOfWork {
    this.#unitOfWork ??= new UnitOfWork(this);
    return this.#unitOfWork;
  }

  async dispose(): Promise<void> {
    if (this.#isDisposed) return;
    this.#isDisposed = true;
    // A save may still be running, or be undone by a rollback, and then it needs the tracker whole.
    if (this.#unitOfWork === undefined) this.#state?.dispose();
    this.#state = undefined;
    await this.#session?.dispose();
  }
}
