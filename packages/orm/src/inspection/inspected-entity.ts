import { didYouMean, type EntityMember, type EntityType, selectedPaths } from '@keelson/model';
import { TrackingError } from '../errors/tracking-error';
import type { ContextServices } from '../services/context-services';
import { detectChanges } from '../tracking/detection/reconcile';
import type { TrackedEntity } from '../tracking/state/tracked-entity';

/** How the public entries reach the tracker. It follows the entity as it is tracked, detached and tracked again. */
export class InspectedEntity {
  #entry: TrackedEntity | undefined;

  constructor(
    readonly services: ContextServices,
    readonly entity: object,
    readonly type: EntityType,
    entry?: TrackedEntity,
    /** It shows what a save saw, even if that has failed and left no trace. */
    private readonly isFromSave = false,
  ) {
    this.#entry = entry;
  }

  get entry(): TrackedEntity | undefined {
    const tracker = this.#entry?.tracker ?? this.services.tracker;
    if (this.isFromSave && tracker.owesDetection) detectChanges(tracker);
    if (!this.#entry?.isTracked || this.#entry.entity !== this.entity) this.#entry = tracker.entryOf(this.entity);
    return this.#entry;
  }

  /** The entry, for something that only a tracked entity has. */
  require(subject: string): TrackedEntity {
    const { entry } = this;
    if (entry !== undefined) return entry;
    throw new TrackingError(
      `${subject} needs a tracked ${this.type.name}, and this one is not. Add or attach it first.`,
    );
  }

  /** The one of `members` that a name, a path such as `office.street`, or a selector picks. */
  pick<M extends EntityMember>(
    members: readonly M[],
    kind: string,
    selector: string | ((entity: never) => unknown),
  ): M {
    const path = typeof selector === 'function' ? selectedPaths(selector).join(', ') : String(selector);
    const member = members.find((each) => each.path === path);
    if (member !== undefined) return member;
    const paths = members.map((each) => each.path);
    const hint = didYouMean(path, paths) || (paths.length > 0 ? ` It has ${paths.join(', ')}.` : '');
    throw new TrackingError(`${this.type.name} has no ${kind} ${JSON.stringify(path)}.${hint}`);
  }
}
