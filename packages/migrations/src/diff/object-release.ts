import {
  type ColumnSchema,
  isSqlObject,
  isTable,
  isUniqueness,
  nameKey,
  Strength,
  type TableSchema,
} from '@keelson/schema';
import { isSame } from '../operations/checksum';
import { type Operation, onTable } from '../operations/operation';
import { dropSteps, uniqueSetsOf } from './constraints';
import type { ModelMatch, TablePair } from './match-models';
import { isDomainRule, type ObjectFates } from './object-fates';

/** The steps that free going objects from the old tables, and the match as it is after them. */
export interface Release {
  readonly steps: readonly Operation[];
  readonly match: ModelMatch;
}

/** Takes away the defaults, checks, indexes and foreign keys that rest on going objects. The diff then adds those that stay. */
export function release(match: ModelMatch, { graph, going, changedRoutines }: ObjectFates): Release {
  const isEntangled = dropsInOwnOrder(match, graph);
  if (going.size + changedRoutines.size === 0 && !isEntangled) return { steps: [], match };
  const steps: Operation[] = [];
  const namesGoing = (...sql: (string | undefined)[]): boolean =>
    graph.namedIn(...sql).some((node) => isSqlObject(node) && going.has(node) && !isDomainRule(node));
  // A check is added again, so that the rows are held to the new function.
  const callsChanged = (sql: string | undefined): boolean =>
    graph.namedIn(sql).some((node) => changedRoutines.has(node));
  const unkeyed = new Set(
    [...going].flatMap((object) => (object.on && isUniqueness(object) ? nameKey(object.on) : [])),
  );
  const olds = new Map(match.from.schema.tables.map((table) => [nameKey(table), table]));

  const strip = (table: TableSchema, isDoomed: boolean): TableSchema => {
    const defaults = table.columns.filter(({ defaultSql }) => namesGoing(defaultSql));
    const checks = table.checks.filter(({ sql }) => namesGoing(sql) || callsChanged(sql));
    const indexes = table.indexes.filter(
      ({ filter, method, columns }) =>
        namesGoing(filter, method, ...columns.map(({ operatorClass }) => operatorClass)) || callsChanged(filter),
    );
    const foreignKeys = table.foreignKeys.filter(({ principal, principalColumns }) => {
      const keys = uniqueSetsOf(
        olds.get(nameKey(principal)) ?? { ...table, primaryKey: undefined, uniqueConstraints: [], indexes: [] },
      );
      const hasOwnKey = keys.some(({ columns }) => isSame(columns, principalColumns));
      return (isDoomed && isEntangled) || (unkeyed.has(nameKey(principal)) && !hasOwnKey);
    });
    steps.unshift(...dropSteps(table, foreignKeys));
    steps.push(
      ...defaults.map(({ name }): Operation => ({ kind: 'dropDefault', ...onTable(table), name })),
      ...dropSteps(table, checks),
      ...indexes.map(({ name }): Operation => ({ kind: 'dropIndex', name, schema: table.schema })),
    );
    return {
      ...table,
      columns: table.columns.map((column) =>
        defaults.includes(column) ? { ...column, defaultSql: undefined } : column,
      ),
      checks: table.checks.filter((check) => !checks.includes(check)),
      indexes: table.indexes.filter((index) => !indexes.includes(index)),
      foreignKeys: table.foreignKeys.filter((key) => !foreignKeys.includes(key)),
    };
  };

  const pairs = match.tables.pairs.map((pair): TablePair => {
    const from = strip(pair.from, false);
    const now = (column: ColumnSchema): ColumnSchema => from.columns[pair.from.columns.indexOf(column)] ?? column;
    const { pairs, dropped, added } = pair.columns;
    const kept = pairs.map((each) => ({ ...each, from: now(each.from) }));
    return { ...pair, from, columns: { pairs: kept, dropped: dropped.map(now), added } };
  });
  const dropped = match.tables.dropped.map((table) => strip(table, true));
  return { steps, match: { ...match, tables: { ...match.tables, pairs, dropped } } };
}

/** Whether a column of a dropped table is made of another table, so that foreign keys cannot decide the order of the drops. */
export function dropsInOwnOrder({ tables }: ModelMatch, graph: ObjectFates['graph']): boolean {
  const bound = (node: Parameters<typeof graph.needsOf>[0]) =>
    [...graph.needsOf(node)].flatMap(([other, strength]) => (strength > Strength.Quoted ? [other] : []));
  const reached = new Set(tables.dropped.flatMap(bound));
  for (const node of reached) for (const other of bound(node)) reached.add(other);
  return [...reached].some(isTable);
}
