/** Takes one step back. */
export type Undo = () => void;

/** What lets a call be all or nothing: every change to the tracker or to an entity notes here how to take it back. */
export class Journal {
  /** Tells one recorded call from the next. It is 0 while nothing is recorded. */
  run = 0;
  #runs = 0;
  #steps: Undo[] = [];
  /** Counts changes, so that a late undo can tell whether anything has been built on what it would take back. */
  #changes = 0;

  note(undo: Undo): void {
    if (this.run !== 0) this.#steps.push(undo);
    this.#changes++;
  }

  /** For a change that is never taken back, such as tracking a row that was read. */
  noteLasting(): void {
    this.#changes++;
  }

  /** Runs `work`, and takes back all that it did if it throws. */
  atomically<T>(work: () => T): T {
    const [outer, from] = [this.run, this.#steps.length];
    this.run = ++this.#runs;
    try {
      return work();
    } catch (error) {
      this.#takeBack(this.#steps.splice(from));
      throw error;
    } finally {
      this.run = outer;
      if (outer === 0) this.#steps = [];
    }
  }

  /** As `atomically`, and also gives the way back. That does nothing once the tracker has changed again. */
  tentatively<T>(work: () => T): { readonly result: T; readonly undo: Undo } {
    return this.atomically(() => {
      const from = this.#steps.length;
      const result = work();
      const [steps, changes] = [this.#steps.slice(from), this.#changes];
      return { result, undo: () => this.#changes === changes && this.#takeBack(steps) };
    });
  }

  /** Runs `work` so that what it does stays, whatever becomes of the call around it. */
  unrecorded(work: () => void): void {
    const outer = this.run;
    this.run = 0;
    try {
      work();
    } finally {
      this.run = outer;
    }
  }

  #takeBack(steps: Undo[]): void {
    this.unrecorded(() => {
      for (const step of steps.reverse()) step();
    });
  }
}
