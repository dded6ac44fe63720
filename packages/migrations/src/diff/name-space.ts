/** Something whose name is given up, taken or kept. */
export interface Named {
  /** Absent for what is new. */
  readonly from?: string;
  /** Absent for what is dropped, which happens late, so that its data can still be copied. */
  readonly to?: string;
  /** It changes schema, and takes its old name along. */
  readonly moves?: boolean;
}

/** Leaves room for the suffix within Postgres's 63 bytes. */
const LONGEST_STEM = 54;

/** Finds a name to wait under for each thing that is in another's way, as in a swap. Schemas are not told apart. */
export function interimNames<T extends Named>(things: readonly T[]): Map<T, string> {
  const taken = new Set(things.flatMap(({ from, to }) => [from, to]));
  const changing = things.filter(({ from, to, moves }) => from !== to || moves);
  const interim = new Map<T, string>();
  for (const thing of changing) {
    const { from } = thing;
    if (from === undefined) continue;
    const isInTheWay = (thing.moves ? things : changing).some(
      (other) => other !== thing && (other.to === from || (other.from === from && (other.moves || thing.moves))),
    );
    if (!isInTheWay) continue;
    const stem = [...from];
    while (Buffer.byteLength(stem.join('')) > LONGEST_STEM) stem.pop();
    let name = `${stem.join('')}_old`;
    for (let attempt = 2; taken.has(name); attempt++) name = `${stem.join('')}_old${attempt}`;
    taken.add(name);
    interim.set(thing, name);
  }
  return interim;
}
