import { useEmptiedDatabase } from './support/emptied-database';
import { seeds, TIMEOUT } from './support/scripts/random';
import { playOnClubs } from './support/storage/script';
import { contextFor, ways } from './support/storage/ways';

const freshDatabase = useEmptiedDatabase();
const [plainest, ...others] = ways.map((way) => ({ ...way, Context: contextFor(way) }));
const answers = new Map<number, string[]>();

test.each(others)(
  'a script does the same with the office $office, the branches $branches, $hierarchy and a $join join',
  async ({ Context }) => {
    for (const seed of seeds(2, 1 / others.length)) {
      const play = async (Way: typeof Context) => playOnClubs(await freshDatabase(Way), seed, 15);
      const expected = answers.get(seed) ?? (await play(plainest!.Context));
      answers.set(seed, expected);
      const seen = await play(Context);
      const at = seen.findIndex((line, index) => line !== expected[index]);
      const from = seen.findLastIndex((line, index) => index <= at && line.startsWith('--'));
      const around = (lines: string[]) => ({ seed, lines: at < 0 ? lines : lines.slice(from, at + 1) });
      expect(around(seen)).toEqual(around(expected));
    }
  },
  TIMEOUT,
);
