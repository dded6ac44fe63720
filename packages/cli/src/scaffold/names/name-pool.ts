/** Hands out names that differ from each other in more than case, as file systems and the conventions need. */
export class NamePool {
  readonly #taken: Set<string>;

  constructor(reserved: Iterable<string>) {
    this.#taken = new Set([...reserved].map((name) => name.toLowerCase()));
  }

  isFree(name: string): boolean {
    return !this.#taken.has(name.toLowerCase());
  }

  /** The first choice that is free, or else the first with a number. */
  take(first: string, ...others: readonly string[]): string {
    let name = [first, ...others].find((choice) => this.isFree(choice));
    for (let number = 2; name === undefined; number++) {
      if (this.isFree(`${first}${number}`)) name = `${first}${number}`;
    }
    this.#taken.add(name.toLowerCase());
    return name;
  }
}
