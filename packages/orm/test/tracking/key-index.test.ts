import fc from 'fast-check';
import { KeyIndex } from '../../src/tracking/state/key-index';

const identity = fc.oneof(
  { weight: 6, arbitrary: fc.integer({ min: -5, max: 60 }) },
  fc.constantFrom<unknown>(-0, 1.5, Number.NaN, 2 ** 32, Number.MAX_SAFE_INTEGER, Number.MIN_SAFE_INTEGER, '1', 1n),
);

test('an index answers as a Map does, whatever its keys, and a copy stays as it was', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.boolean(), identity), { size: 'medium' }), (steps) => {
      const [index, map] = [new KeyIndex(), new Map()];
      const keys = steps.map(([, key]) => key);
      const contentsOf = (source) => keys.map((key) => source.get(key));
      for (const [step, [isSet, key]] of steps.entries()) {
        const [copy, before] = [index.copy(), contentsOf(map)];
        for (const target of [index, map]) isSet ? target.set(key, step as never) : target.delete(key);
        expect(contentsOf(index)).toEqual(contentsOf(map));
        expect(contentsOf(copy)).toEqual(before);
      }
    }),
    { seed: 3, numRuns: 200 },
  );
});
