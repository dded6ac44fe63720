import { type Call, type CellRow, type ExecuteOptions, encodeArray, type Parameter } from '@keelson/postgres';
import type { ContextServices } from '../../services/context-services';
import type { CompiledStatement } from '../relational/sql';
import { type RowsPlan, type Run, type Split, shapeAll } from '../shaping/row-layout';
import type { QueryPlan } from './prepared-query';
import { withTracker } from './with-tracker';

export const noExtras: readonly Parameter[] = [];
const noChildren: Run['children'] = new Map();

export function bindAll(
  { binders }: CompiledStatement,
  values: readonly unknown[],
  extras: readonly Parameter[] = noExtras,
): Parameter[] {
  return binders.map((binder) => binder.bind(values, extras));
}

/** Nothing is shaped until all has arrived, so a failed statement leaves no half-loaded entity in the tracker. */
export function shapeRows(
  services: ContextServices,
  plan: QueryPlan,
  rows: readonly CellRow[],
  values: readonly unknown[],
  options: ExecuteOptions,
): unknown[] | Promise<unknown[]> {
  const shapeWith = (children: Run['children']): unknown[] | Promise<unknown[]> => {
    const run: Run = {
      tracker: plan.isTracking ? services.tracker : undefined,
      values,
      children,
      isStrict: services.isStrict,
    };
    const shape = (): unknown[] => shapeAll(rows, plan.shape, run);
    return plan.isTracking ? withTracker(services, options, shape) : shape();
  };
  if (plan.splits.length === 0) return shapeWith(noChildren);
  return loadSplits(services, plan, rows, values, options).then(shapeWith);
}

/** The collections of one level need only their parents' rows, so each level is one round trip. */
async function loadSplits(
  { session }: ContextServices,
  plan: RowsPlan,
  rows: readonly CellRow[],
  values: readonly unknown[],
  options: ExecuteOptions,
): Promise<Run['children']> {
  const children: Run['children'] = new Map();
  const below = (parent: RowsPlan, parentRows: readonly CellRow[]): (Parents & { split: Split })[] =>
    parentRows.length === 0 ? [] : parent.splits.map((split) => ({ split, ...distinctParents(split, parentRows) }));
  for (let level = below(plan, rows); level.length > 0; ) {
    const calls = level.map(({ split, keys }) => callFor(split, keys, values));
    const { results, failure } = await session.pipeline(calls, options);
    if (failure) throw failure;
    level = level.flatMap(({ split, bucketOf, byParent }, at) => {
      const childRows = results[at]?.rows ?? [];
      distribute(childRows, bucketOf);
      children.set(split, byParent);
      return below(split, childRows);
    });
  }
  return children;
}

function callFor(split: Split, keys: Parents['keys'], values: readonly unknown[]): Call {
  const single = keys[0]?.length === 1 ? split.forOneParent : undefined;
  const parameters = single ? bindAll(single, values, keys[0]) : bindAll(split, values, keys.map(encodeArray));
  return { statement: (single ?? split).statement, parameters };
}

function distribute(rows: readonly CellRow[], bucketOf: Parents['bucketOf']): void {
  for (let at = 0; at < rows.length; at++) bucketOf(rows[at] as CellRow)?.push(rows[at] as CellRow);
}

interface Parents {
  /** The values of each of the split's key columns. */
  readonly keys: Parameter[][];
  /** The list that a child's row belongs in. Parents with the same key share one. */
  readonly bucketOf: (child: CellRow) => CellRow[] | undefined;
  readonly byParent: Map<CellRow, CellRow[]>;
}

function distinctParents({ keyPositions, foreignKeyPosition }: Split, rows: readonly CellRow[]): Parents {
  const columns = keyPositions.map((): Parameter[] => []);
  const byKey = new Map<unknown, CellRow[]>();
  const byParent = new Map<CellRow, CellRow[]>();
  const only = keyPositions.length === 1 ? keyPositions[0] : undefined;
  for (const row of rows) {
    const key = only === undefined ? JSON.stringify(keyPositions.map((position) => row[position])) : row[only];
    let bucket = byKey.get(key);
    if (!bucket) {
      bucket = [];
      byKey.set(key, bucket);
      for (const [index, position] of keyPositions.entries()) columns[index]?.push(row[position] as Parameter);
    }
    byParent.set(row, bucket);
  }
  const buckets = [...byKey.values()];
  const bucketOf: Parents['bucketOf'] =
    foreignKeyPosition === undefined
      ? (child) => buckets[Number(child[0]) - 1]
      : (child) => byKey.get(child[foreignKeyPosition]);
  return { keys: columns, bucketOf, byParent };
}
