import type { Model } from '@keelson/model';
import { copySettings, openSession, type Session } from '@keelson/postgres';
import { hasWriteRules } from '../query/write-rules/bulk-rules';
import { pinnedReader } from '../query/write-rules/enforced-filters';
import { UnitOfWork } from '../saving/unit-of-work';
import type { ContextServices } from '../services/context-services';
import { Tracker } from '../tracking/state/tracker';
import { ContextDisposedError } from './context-disposed-error';
import { modelOf } from './context-model';
import type { DbContextOptions } from './options';

/** The services of one context. */
export class LazyServices implements ContextServices {
  readonly options: DbContextOptions;
  readonly #settings: DbContextOptions['settings'];
  #model: Model | undefined;
  #session: Session | undefined;
  #tracker: Tracker | undefined;
  #unitOfWork: UnitOfWork | undefined;
  #isDisposed = false;

  constructor(
    readonly context: object,
    options: DbContextOptions,
  ) {
    this.options = options;
    this.#settings = options.settings === undefined ? undefined : copySettings(options.settings);
  }

  get isStrict(): boolean {
    return this.options.strictLoading === true;
  }

  get model(): Model {
    this.#model ??= modelOf(this.context);
    return this.#model;
  }

  get session(): Session {
    if (this.#isDisposed) throw new ContextDisposedError();
    this.#session ??= openSession(this.options, this.#settings);
    return this.#session;
  }

  get tracker(): Tracker {
    if (this.#isDisposed) throw new ContextDisposedError();
    if (this.#tracker === undefined) {
      this.#tracker = new Tracker(this.model, this.context);
      if (hasWriteRules(this.model)) this.#tracker.pinnedIn = pinnedReader(this);
    }
    return this.#tracker;
  }

  get unitOfWork(): UnitOfWork {
    this.#unitOfWork ??= new UnitOfWork(this);
    return this.#unitOfWork;
  }

  dispose(): Promise<void> {
    const session = this.#isDisposed ? undefined : this.#session;
    this.#isDisposed = true;
    this.#tracker = undefined;
    return session?.dispose() ?? Promise.resolve();
  }
}
