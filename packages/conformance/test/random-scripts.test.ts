import { acceptedCases } from './support/cases';
import { useEmptiedDatabase } from './support/emptied-database';
import { play } from './support/scripts/play';
import { seeds, TIMEOUT } from './support/scripts/random';

const freshDatabase = useEmptiedDatabase();
const played: string[] = [];

// Each model gets scripts of its own.
test.each(acceptedCases.map((each, at) => ({ ...each, at })))(
  'random edits, reads and refusals on $name store what a plain list of rows would',
  async ({ Context, at }) => {
    for (const seed of seeds(1, 1 / acceptedCases.length)) {
      const log = await play(await freshDatabase(Context), seed * 1000 + at, 8).catch((error) => {
        throw new Error(`With KEELSON_SEED=${seed}:\n${error.message}`);
      });
      played.push(...log);
    }
  },
  TIMEOUT,
);

test('the scripts took every kind of step', () => {
  const kinds = [
    'set',
    'add',
    'move',
    'give',
    'clear',
    'replace',
    'remove',
    'turn',
    'attach',
    'update',
    'link',
    'include',
    'refused',
    'elsewhere',
    'conflict',
  ];
  expect(kinds.filter((kind) => !played.some((step) => step.startsWith(kind)))).toEqual([]);
});
