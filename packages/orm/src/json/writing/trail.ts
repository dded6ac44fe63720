import type { NavigationMetadata, SkipNavigation } from '@keelson/model';
import { type ClassWriter, writerOf } from './class-writers';

export type Navigation = NavigationMetadata | SkipNavigation;

/** One navigation of an entity that a trail has led to. */
export interface Step {
  readonly navigation: Navigation;
  readonly isCollection: boolean;
  /** The trail holds it already. */
  readonly isRepeat: boolean;
  /** The trail holds its inverse. */
  readonly mayLeadBack: boolean;
  readonly next: Trail;
  /** That of its target, unless it may lead to a derived class. */
  readonly writer: ClassWriter | undefined;
}

/** The different navigations on the way to an entity. All the entities that are reached that way share it. */
export class Trail {
  readonly #steps = new Map<ClassWriter, readonly Step[]>();

  constructor(private readonly navigations: readonly Navigation[] = []) {}

  stepsOf(writer: ClassWriter): readonly Step[] {
    let steps = this.#steps.get(writer);
    if (steps === undefined) {
      steps = writer.navigations.map((navigation) => this.#stepAlong(navigation));
      this.#steps.set(writer, steps);
    }
    return steps;
  }

  #stepAlong(navigation: Navigation): Step {
    const { target, inverse } = navigation;
    const isRepeat = this.navigations.includes(navigation);
    return {
      navigation,
      isCollection: navigation.memberKind === 'skipNavigation' || navigation.isCollection,
      isRepeat,
      mayLeadBack: inverse !== undefined && this.navigations.includes(inverse),
      next: isRepeat ? this : new Trail([...this.navigations, navigation]),
      writer: target.derivedTypes.length === 0 ? writerOf(target) : undefined,
    };
  }
}
