import { QueryError } from '../errors/query-error';
import type { Navigation, Node } from '../expressions/nodes';
import type { Includes } from '../relational/values';

/** The includes of one path of hops. */
export function includesAlong([hop, ...rest]: readonly Node[]): Includes {
  if (!hop) return new Map();
  const refinement = hop.args.length > 0 ? hop : undefined;
  return new Map([[hop.data as Navigation, { refinement, includes: includesAlong(rest) }]]);
}

export function mergedIncludes(first: Includes, second: Includes): Includes {
  const merged = new Map(first);
  for (const [navigation, added] of second) {
    const known = first.get(navigation) ?? added;
    if (known.refinement && added.refinement && known.refinement !== added.refinement) {
      throw new QueryError(
        'unsupported',
        `${navigation.displayName} is included twice with a filter, order or page. Give them once, and include it plainly elsewhere.`,
      );
    }
    const includes = mergedIncludes(known.includes, added.includes);
    merged.set(navigation, { refinement: known.refinement ?? added.refinement, includes });
  }
  return merged;
}
