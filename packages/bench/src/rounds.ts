export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/** Measures each entrant once a round, starting one further on each time, and gives the medians after the warm-up. */
export async function interleave<Id>(
  entrants: readonly Id[],
  { warmUp, rounds }: { warmUp: number; rounds: number },
  measure: (entrant: Id) => Promise<number> | number,
): Promise<Map<Id, number>> {
  const samples = entrants.map((): number[] => []);
  for (let round = 0; round < warmUp + rounds; round++) {
    for (let turn = 0; turn < entrants.length; turn++) {
      const index = (round + turn) % entrants.length;
      const sample = await measure(entrants[index]);
      if (round >= warmUp) samples[index].push(sample);
    }
  }
  return new Map(entrants.map((entrant, index) => [entrant, median(samples[index])]));
}
