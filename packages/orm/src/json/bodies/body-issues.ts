import type { BodyOptions } from './body-options';
import type { BodyIssue, BodyPath } from './draft';

const DEFAULT_MAX_OBJECTS = 10_000;
const MAX_ISSUES = 10_000;

/** Ends the reading of a body that is past a limit. */
class TooLarge extends Error {}

/** Gathers what is wrong with one body, and keeps count of its size. */
export class BodyIssues {
  list: BodyIssue[] = [];
  readonly #maxObjects: number;
  #objects = 0;

  constructor(
    private readonly rootName: string,
    options: BodyOptions,
  ) {
    this.#maxObjects = options.maxObjects ?? DEFAULT_MAX_OBJECTS;
  }

  add(entityName: string, path: BodyPath, rule: string, message: string): undefined {
    if (this.list.length < MAX_ISSUES) this.list.push({ entityName, path, rule, message });
  }

  countObjects(count: number): void {
    this.#objects += count;
    if (this.#objects > this.#maxObjects) throw new TooLarge();
  }

  /** Gives what `read` does, or nothing if the body turns out too large, which is then its one issue. */
  withinLimits<R>(read: () => R): R | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error;
      this.list = [];
      return this.add(this.rootName, [], 'limit', `The body holds more than ${this.#maxObjects} objects (maxObjects).`);
    }
  }
}
