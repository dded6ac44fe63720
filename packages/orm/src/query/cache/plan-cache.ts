import type { Model } from '@keelson/model';
import { BoundedCache } from '../../caching/bounded-cache';

const capacity = 1000;
/** A larger shape is compiled each time, so that the cache is bounded in bytes too. */
const longestKey = 50_000;

const caches = new WeakMap<Model, BoundedCache<unknown>>();

/** The plan that is kept under a key, which must tell apart every kind of plan. */
export function cachedPlan<Plan>(model: Model, key: string, compile: () => Plan): Plan {
  if (key.length > longestKey) return compile();
  let cache = caches.get(model);
  if (!cache) {
    cache = new BoundedCache(capacity);
    caches.set(model, cache);
  }
  let plan = cache.get(key) as Plan | undefined;
  if (plan === undefined) {
    plan = compile();
    cache.set(key, plan);
  }
  return plan;
}
