/** Tells the person at the terminal what is going on. It goes to stderr, so that stdout can be piped. */
export function progress(message: string): void {
  process.stderr.write(`${message}\n`);
}

/** A count with its noun: `1 class`, `2 classes`. */
export function counted(count: number, singular: string, plural: string = `${singular}s`): string {
  return `${count} ${count === 1 ? singular : plural}`;
}

/** Gives a `progress` that speaks at most every two seconds, and so stays silent for a small job. */
export function slowProgress(): (message: string) => void {
  let last = Date.now();
  return (message) => {
    if (Date.now() - last < 2000) return;
    last = Date.now();
    progress(message);
  };
}
