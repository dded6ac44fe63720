/** Gives turns in the order in which they were asked for. */
export class Mutex {
  #isHeld = false;
  #waiting: (() => void)[] = [];
  #next = 0;

  /** How many hold it or wait for it. */
  get demand(): number {
    return Number(this.#isHeld) + this.#waiting.length - this.#next;
  }

  /** Gives `undefined` when the turn is had at once, which spares the usual case a promise. */
  lock(): Promise<void> | undefined {
    if (this.#isHeld) return new Promise((resolve) => this.#waiting.push(resolve));
    this.#isHeld = true;
    return undefined;
  }

  unlock(): void {
    const resume = this.#waiting[this.#next];
    if (!resume) {
      this.#isHeld = false;
      return;
    }
    // `shift` is linear on long arrays, so the served half is dropped now and then instead.
    if (++this.#next * 2 >= this.#waiting.length) [this.#waiting, this.#next] = [this.#waiting.slice(this.#next), 0];
    resume();
  }
}
