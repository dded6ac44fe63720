import type { Argument, Call } from './calls';

/** What has to be spelled out so far, for each class, member, key, index and relationship of a plan. It only grows. */
export class Settings {
  readonly #calls = new Map<object, Map<string, Call>>();
  #size = 0;

  /** Goes up with each addition. */
  get size(): number {
    return this.#size;
  }

  /** Has the subject mentioned, even if nothing is set on it. */
  declare(subject: object): void {
    if (this.#calls.has(subject)) return;
    this.#calls.set(subject, new Map());
    this.#size++;
  }

  /** Adds a call, unless the subject has one of that method already. Says whether it did. */
  add(subject: object, method: string, ...parameters: Argument[]): boolean {
    this.declare(subject);
    const calls = this.#calls.get(subject);
    if (!calls || calls.has(method)) return false;
    calls.set(method, [method, ...parameters]);
    this.#size++;
    return true;
  }

  isDeclared(subject: object): boolean {
    return this.#calls.has(subject);
  }

  callsOf(subject: object): Call[] {
    return [...(this.#calls.get(subject)?.values() ?? [])];
  }
}
