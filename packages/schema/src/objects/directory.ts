import { postgresName, type SqlObject, sqlTokens } from '@keelson/model';
import type { QualifiedName } from '../database-schema';
import { nameKey } from '../names';
import { homeOf, isRoutine, isSqlObject, isTable, isView, type SchemaNode } from './kinds';
import type { Mention } from './mentions';

/** Finds what a name in some SQL stands for. */
export class Directory {
  readonly #standalone = new Map<string, SchemaNode[]>();
  readonly #attached = new Map<string, SqlObject[]>();
  readonly #parts = new Map<string, SqlObject[]>();

  constructor(nodes: readonly SchemaNode[]) {
    for (const node of nodes) {
      const on = isSqlObject(node) ? node.on : undefined;
      if (on) add(this.#parts, ownerKey(on), node as SqlObject);
      if (on && (node as SqlObject).type !== 'partition') add(this.#attached, node.name, node as SqlObject);
      else add(this.#standalone, node.name, node);
      const multirange = isSqlObject(node) && /multirange_type_name\s*=([^,)]*)/i.exec(node.create)?.[1];
      if (multirange) add(this.#standalone, sqlTokens(multirange).at(-1)?.name ?? '', node);
      // The sequence of a serial or identity column comes with its table.
      for (const { name, identity, type } of isTable(node) ? node.columns : []) {
        if (identity || /serial/i.test(type)) add(this.#standalone, postgresName(node.name, [name], 'seq'), node);
      }
    }
  }

  /** What has a name in a schema. A bare name is looked for in the default schema first. */
  find({ name, schema }: Pick<Mention, 'name' | 'schema'>): SchemaNode[] {
    const named = this.#standalone.get(name) ?? [];
    const placed = named.filter((node) => (homeOf(node).schema ?? 'public') === (schema ?? 'public'));
    return placed.length > 0 || schema !== undefined ? placed : named;
  }

  /** The triggers, indexes, constraints and the like of that name, on any table. */
  findAttached(name: string): readonly SqlObject[] {
    return this.#attached.get(name) ?? [];
  }

  /** What an entry of `dependsOn` stands for: `name` or `schema.name`, and a routine perhaps with its arguments. */
  findSpelled(spelling: string): SchemaNode[] {
    const whole = this.find({ name: spelling, schema: undefined });
    if (whole.length > 0 && spelling.endsWith(')')) return whole;
    const [, head = spelling, list] = /^(.*?)\((.*)\)$/s.exec(spelling) ?? [];
    const dot = head.indexOf('.');
    const [schema, name] = [head.slice(0, Math.max(dot, 0)), head.slice(dot + 1)];
    const found = [
      ...this.find({ name: head, schema: undefined }),
      ...this.findAttached(head),
      ...(dot > 0 ? this.find({ name, schema }) : []),
      ...(dot > 0 ? this.findAttached(name).filter(({ on }) => (on?.schema ?? 'public') === schema) : []),
    ];
    return found.filter((node) => list === undefined || (isSqlObject(node) && node.arguments === list));
  }

  /** The table, view or domain that the object belongs to, unless the model leaves that alone. */
  ownerOf({ on }: SqlObject): SchemaNode | undefined {
    if (on === undefined) return undefined;
    const canOwn = (node: SchemaNode): boolean =>
      node.name === on.name && !isRoutine(node) && (isTable(node) || isView(node) || isSqlObject(node));
    return this.find({ name: on.name, schema: on.schema ?? 'public' }).find(canOwn);
  }

  /** What belongs to a table, view or domain. */
  partsOf(node: SchemaNode): readonly SqlObject[] {
    return isRoutine(node) ? [] : (this.#parts.get(ownerKey(homeOf(node))) ?? []);
  }
}

function ownerKey({ name, schema = 'public' }: QualifiedName): string {
  return nameKey({ name, schema });
}

function add<T>(lists: Map<string, T[]>, key: string, item: T): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
