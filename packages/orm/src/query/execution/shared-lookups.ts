import {
  type CellRow,
  DatabaseError,
  type ExecuteOptions,
  encodeArray,
  type OperationOptions,
  TransactionError,
} from '@keelson/postgres';
import type { ContextServices } from '../../services/context-services';
import { encodeOperand } from '../relational/operands';
import type { LookupPlan } from './lookup-plan';
import type { QueryPlan } from './prepared-query';
import { bindAll, shapeRows } from './rows';

/** What one caller waits for. */
interface Lookup {
  readonly key: readonly string[];
  /** Those of the query filters. */
  readonly values: readonly unknown[];
  readonly options: ExecuteOptions;
  resolve(entities: object[] | Promise<object[]>): void;
  reject(error: unknown): void;
}

/** The entities for a key. Lookups that are made in the same tick share a statement, and each keeps its own outcome. */
export function lookUp(
  services: ContextServices,
  plan: LookupPlan,
  keyValues: readonly unknown[],
  values: readonly unknown[],
  given: OperationOptions | undefined,
): Promise<object[]> {
  return new Promise((resolve, reject) => {
    const key = plan.keyTypes.map((type, at) => encodeOperand(type, keyValues[at]));
    const options = { intent: 'read', signal: given?.signal, timeout: given?.timeout } as const;
    services.session.gather<Lookup>(plan, { key, values, options, resolve, reject }, (lookups) => {
      for (const group of groupsOf(lookups)) {
        void (group.length === 1 ? answerOne(services, plan, group[0] as Lookup) : answerMany(services, plan, group));
      }
    });
  });
}

function groupsOf(lookups: readonly Lookup[]): Lookup[][] {
  const groups: Lookup[][] = [];
  for (const lookup of lookups) {
    // Only the latest few are tried, so that lookups that all differ cost no more than their statements.
    const group = groups.slice(-8).find(([first]) => canShare(first as Lookup, lookup));
    if (group) group.push(lookup);
    else groups.push([lookup]);
  }
  return groups;
}

function canShare(a: Lookup, b: Lookup): boolean {
  return a.options.signal === b.options.signal && a.options.timeout === b.options.timeout && isSame(a.values, b.values);
}

function isSame(a: unknown, b: unknown): boolean {
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((each, at) => isSame(each, b[at]));
  return a instanceof Date && b instanceof Date ? a.getTime() === b.getTime() : Object.is(a, b);
}

async function answerOne(services: ContextServices, { forOne }: LookupPlan, lookup: Lookup): Promise<void> {
  const { key, values, options } = lookup;
  try {
    const { rows } = await services.session.execute(forOne.statement, bindAll(forOne, values, key), options);
    settle(services, forOne, lookup, rows);
  } catch (error) {
    lookup.reject(error);
  }
}

async function answerMany(services: ContextServices, lookupPlan: LookupPlan, group: readonly Lookup[]): Promise<void> {
  const { values, options } = group[0] as Lookup;
  const byKey = new Map(group.map(({ key }) => [key.join('\0'), { key, rows: [] as CellRow[] }]));
  const distinct = [...byKey.values()];
  try {
    const plan = lookupPlan.forMany();
    const arrays = lookupPlan.keyTypes.map((_, at) => encodeArray(distinct.map(({ key }) => key[at] as string)));
    const { rows } = await services.session.execute(plan.statement, bindAll(plan, values, arrays), options);
    for (const row of rows) distinct[Number(row[0]) - 1]?.rows.push(row);
    for (const lookup of group) settle(services, plan, lookup, byKey.get(lookup.key.join('\0'))?.rows ?? []);
  } catch (error) {
    // One caller's key may be text that its column's type refuses, which is no fault of the others.
    const isOfKey = error instanceof DatabaseError && error.sqlState?.startsWith('22');
    for (const lookup of group) {
      const reject = (own: unknown): void => lookup.reject(own instanceof TransactionError ? error : own);
      if (isOfKey) void answerOne(services, lookupPlan, { ...lookup, reject });
      else lookup.reject(error);
    }
  }
}

function settle(services: ContextServices, plan: QueryPlan, lookup: Lookup, rows: readonly CellRow[]): void {
  try {
    lookup.resolve(shapeRows(services, plan, rows, lookup.values, lookup.options) as object[] | Promise<object[]>);
  } catch (error) {
    lookup.reject(error);
  }
}
