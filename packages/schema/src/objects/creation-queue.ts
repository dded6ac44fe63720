import type { SqlObject } from '@keelson/model';
import type { CheckSchema, ColumnSchema, IndexSchema, TableSchema } from '../database-schema';
import { isRoutine, isSqlObject, isTable, type SchemaNode } from './kinds';
import type { ObjectGraph } from './object-graph';

/** A table as it can be created now, after `objects`. What calls for something that needs the table comes later. */
export interface TablePlan {
  readonly objects: readonly SqlObject[];
  readonly table: TableSchema;
  readonly lateDefaults: readonly (ColumnSchema & { readonly defaultSql: string })[];
  readonly lateChecks: readonly CheckSchema[];
}

/** The tables and objects that are still to be created. It hands each object out once, after all that it needs. */
export class CreationQueue {
  readonly graph: ObjectGraph;
  readonly #pending: Set<SchemaNode>;

  constructor(graph: ObjectGraph, pending: Iterable<SchemaNode>) {
    this.graph = graph;
    this.#pending = new Set(pending);
  }

  has(node: SchemaNode): boolean {
    return this.#pending.has(node);
  }

  /** Takes all of the tables, in an order in which they can be created. */
  takeTables(): TablePlan[] {
    return this.graph.order.flatMap((node) => (isTable(node) && this.has(node) ? this.#takeTable(node) : []));
  }

  /** Takes these objects, what they need, and the functions that their bodies call. The tables must exist. */
  take(nodes: readonly SchemaNode[]): SqlObject[] {
    return this.#remove(this.#closure(nodes, true));
  }

  takeAll(test: (object: SqlObject) => boolean = () => true): SqlObject[] {
    return this.take([...this.#pending].filter((node) => isSqlObject(node) && test(node)));
  }

  /** Takes what an index's filter and operator classes name. */
  takeForIndex({ filter, columns, method }: IndexSchema): SqlObject[] {
    return this.take(this.graph.namedIn(filter, method, ...columns.map(({ operatorClass }) => operatorClass)));
  }

  #takeTable(table: TableSchema): TablePlan {
    const objects = this.#remove(this.#closure([...this.graph.needsOf(table).keys()], false));
    const isLate = (sql: string | undefined): boolean => {
      const needed = this.#closure(this.graph.namedIn(sql), false);
      if (needed.some(isTable)) return true;
      objects.push(...this.#remove(needed));
      return false;
    };
    const lateDefaults = table.columns.filter(({ defaultSql }) =>
      isLate(defaultSql),
    ) as unknown as TablePlan['lateDefaults'];
    const lateChecks = table.checks.filter(({ sql }) => isLate(sql));
    this.#pending.delete(table);
    const withoutLate = (column: ColumnSchema): ColumnSchema =>
      lateDefaults.some((late) => late === column) ? { ...column, defaultSql: undefined } : column;
    const checks = table.checks.filter((check) => !lateChecks.includes(check));
    return { objects, table: { ...table, columns: table.columns.map(withoutLate), checks }, lateDefaults, lateChecks };
  }

  #closure(nodes: readonly SchemaNode[], withCallees: boolean): SchemaNode[] {
    const { graph } = this;
    const found = new Set(nodes.filter((node) => this.has(node)));
    for (const node of found) {
      for (const other of graph.needsOf(node).keys()) {
        // A need that points forwards gave way to open a cycle.
        const holds = graph.positionOf(other) < graph.positionOf(node) || (withCallees && isRoutine(other));
        if (holds && this.has(other)) found.add(other);
      }
    }
    return [...found].sort((a, b) => graph.positionOf(a) - graph.positionOf(b));
  }

  #remove(nodes: readonly SchemaNode[]): SqlObject[] {
    const objects = nodes.filter(isSqlObject);
    for (const object of objects) this.#pending.delete(object);
    return objects;
  }
}
