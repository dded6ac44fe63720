import { BoundedCache } from '../../src/caching/bounded-cache';

test('the cache keeps what is used, and never more than its capacity', () => {
  const cache = new BoundedCache<number>(10);
  const keys = Array.from({ length: 100 }, (_, index) => String(index));
  cache.set('hot', -1);
  for (const key of keys) {
    cache.set(key, Number(key));
    expect(cache.get('hot')).toBe(-1);
  }
  expect(keys.slice(0, 90).filter((key) => cache.get(key) !== undefined)).toEqual([]);
  expect(cache.get('99')).toBe(99);
});
