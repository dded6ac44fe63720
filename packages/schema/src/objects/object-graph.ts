import type { SqlObject } from '@keelson/model';
import type { ColumnSchema, DatabaseSchema, TableSchema } from '../database-schema';
import { dependencyOrder } from './dependency-order';
import { Directory } from './directory';
import { isRoutine, isSqlObject, isTable, isUniqueness, isView, type SchemaNode } from './kinds';
import { type Mention, mentionsIn, Strength } from './mentions';

type Needs = Map<SchemaNode, Strength>;

/** These name a function only to call it, and never name another table's trigger or index. */
const QUERY_TYPES = [
  'view',
  'materialized view',
  'function',
  'procedure',
  'trigger',
  'policy',
  'index',
  'constraint',
  'domain check',
];

/** What needs what in a schema, as far as the names in its SQL tell, and an order in which it can all be created. */
export class ObjectGraph {
  readonly directory: Directory;
  readonly order: readonly SchemaNode[];
  readonly #needs = new Map<SchemaNode, Needs>();
  readonly #positions: ReadonlyMap<SchemaNode, number>;

  constructor({ enums, sequences, tables, objects = [] }: DatabaseSchema) {
    const nodes = [
      ...enums,
      ...sequences,
      ...objects.filter(({ on }) => !on),
      ...tables,
      ...objects.filter(({ on }) => on),
    ];
    this.directory = new Directory(nodes);
    // Tables keep their order among themselves, unless one needs another.
    this.order = dependencyOrder([...new Set([...enums, ...sequences, ...tables, ...nodes])], (node) =>
      this.needsOf(node),
    );
    this.#positions = new Map(this.order.map((node, at) => [node, at]));
  }

  positionOf(node: SchemaNode): number {
    return this.#positions.get(node) ?? -1;
  }

  /** For a table, what its columns cannot be without. Defaults, checks and indexes can be added later. */
  needsOf(node: SchemaNode): ReadonlyMap<SchemaNode, Strength> {
    let needs = this.#needs.get(node);
    if (!needs) {
      needs = isSqlObject(node) ? this.#needsOfObject(node) : new Map(isTable(node) ? this.#needsOfTable(node) : []);
      needs.delete(node);
      this.#needs.set(node, needs);
    }
    return needs;
  }

  /** What an expression over a table's columns calls, casts to or collates by. */
  namedIn(...expressions: readonly (string | undefined)[]): SchemaNode[] {
    const needs: Needs = new Map();
    for (const mention of expressions.flatMap((sql) => (sql === undefined ? [] : mentionsIn(`select ${sql}`)))) {
      const found = this.#standFor(mention, true);
      // A bare word is a column rather than a table or a view.
      const isMeant = (node: SchemaNode): boolean =>
        mention.strength === Strength.Firm || !(isTable(node) || isView(node) || isRoutine(node));
      for (const node of found.filter(isMeant)) this.#add(needs, node, Strength.Firm);
    }
    return [...needs.keys()];
  }

  /** The type, collation and computed value of a column. */
  namedByColumn(column: Pick<ColumnSchema, 'type' | 'collation' | 'collationSchema' | 'computedSql'>): SchemaNode[] {
    const { collation, collationSchema: schema } = column;
    const [first, second] = mentionsIn(column.type);
    const type = second?.schema === undefined ? first : second;
    const needs: Needs = new Map();
    for (const node of type ? this.directory.find(type) : [])
      if (!isRoutine(node)) this.#add(needs, node, Strength.Firm);
    const collations = collation === undefined ? [] : this.directory.find({ name: collation, schema });
    return [...needs.keys(), ...collations.filter(isSqlObject), ...this.namedIn(column.computedSql)];
  }

  #needsOfTable(table: TableSchema): [SchemaNode, Strength][] {
    const nodes = [
      ...table.columns.flatMap((column) => this.namedByColumn(column)),
      ...this.namedIn(table.partitionBy),
    ];
    return nodes.map((node) => [node, Strength.Firm]);
  }

  #needsOfObject(object: SqlObject): Needs {
    const needs: Needs = new Map();
    const isQuery = QUERY_TYPES.includes(object.type);
    const mentions = mentionsIn(object.create);
    const head = mentions.findIndex(({ name }) => name === object.name);
    const names = new Set(mentions.map(({ name }) => name));
    for (const [at, mention] of mentions.entries()) {
      if (at === head && (isQuery || !object.on)) continue;
      for (const node of this.#standFor(mention, isQuery)) this.#add(needs, node, mention.strength, object);
      for (const part of isQuery ? [] : this.directory.findAttached(mention.name)) {
        const isMeant = part.type.endsWith('index') || part.type.endsWith(' name') || names.has(part.on?.name ?? '');
        if (isMeant && (part.name !== object.name || object.type === 'setting')) this.#add(needs, part, Strength.Loose);
      }
    }
    if (names.has('references') || names.has('group')) {
      const keys = [...needs.keys()].flatMap((node) => this.directory.partsOf(node).filter(isUniqueness));
      for (const key of keys) this.#add(needs, key, Strength.Loose);
    }
    // A partition or an heir copies the names of its table's constraints.
    for (const node of object.partition || object.type === 'table' ? [...needs.keys()] : []) {
      for (const part of this.directory.partsOf(node))
        if (part.type === 'not-null name') needs.set(part, Strength.Firm);
    }
    const said = (object.dependsOn ?? []).flatMap((spelling) => this.directory.findSpelled(spelling));
    for (const node of [...said, this.directory.ownerOf(object) ?? []].flat()) needs.set(node, Strength.Said);
    return needs;
  }

  #standFor(mention: Mention, callsOnly: boolean): SchemaNode[] {
    return this.directory.find(mention).filter((node) => mention.isCall || !callsOnly || !isRoutine(node));
  }

  /** A domain comes with its rules, which Postgres cannot add once an array of it is in use. */
  #add(needs: Needs, node: SchemaNode, strength: Strength, from?: SqlObject): void {
    needs.set(node, Math.max(strength, needs.get(node) ?? Strength.Quoted));
    if (!isSqlObject(node) || node.type !== 'domain' || (from && this.directory.ownerOf(from) === node)) return;
    for (const rule of this.directory.partsOf(node)) this.#add(needs, rule, Math.min(strength, Strength.Loose));
  }
}
