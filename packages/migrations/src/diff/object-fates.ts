import type { SqlObject } from '@keelson/model';
import {
  describeObject,
  isRoutine,
  isSqlObject,
  type ObjectGraph,
  type SchemaNode,
  Strength,
  type TableSchema,
} from '@keelson/schema';
import { MigrationError } from '../migration-error';
import { displayName } from '../operations/operation';
import type { IsDisturbed } from './object-disturbances';
import { isChanged, type ObjectMatch, replacementOf } from './object-matching';

/** These hold rows or a position, or stand in the way of nothing. */
const NEVER_REMADE = [
  'partition',
  'table',
  'schema',
  'identity',
  'identity name',
  'not-null name',
  'persistence',
  'sequence owner',
];

export function isDomainRule(node: SchemaNode): boolean {
  return isSqlObject(node) && node.type.startsWith('domain ');
}

/** What becomes of the old model's objects: which stay, which are changed in place, and which go, for good or for a while. */
export class ObjectFates {
  /** The old objects that are dropped. Those with a successor are created again. */
  readonly going = new Set<SqlObject>();
  /** The SQL for each old object that is changed in place, unless it turns out to be going. */
  readonly replacements = new Map<SqlObject, string>();
  /** Functions that may give other results than before, since they or those that they call are changed. */
  readonly changedRoutines = new Set<SchemaNode>();
  readonly successors: ReadonlyMap<SqlObject, SqlObject>;
  readonly #users = new Map<SchemaNode, [SqlObject, Strength][]>();

  /** `graph` is the old model's. */
  constructor(
    { pairs, dropped }: ObjectMatch,
    readonly graph: ObjectGraph,
  ) {
    this.successors = new Map(pairs.map(({ from, to }) => [from, to]));
    for (const { from } of pairs) {
      for (const [node, strength] of graph.needsOf(from)) {
        (this.#users.get(node) ?? this.#users.set(node, []).get(node))?.push([from, strength]);
      }
    }
    for (const object of dropped) this.#drop(object);
    for (const pair of pairs.filter((each) => !each.from.partition && isChanged(each))) {
      const replacement = pair.from.drop === undefined ? pair.to.create : replacementOf(pair);
      if (replacement === undefined) this.#drop(pair.from);
      else this.replacements.set(pair.from, replacement);
      if (isRoutine(pair.from)) this.changedRoutines.add(pair.from);
    }
    for (const routine of this.changedRoutines) {
      for (const [user] of this.#users.get(routine) ?? []) {
        if (isRoutine(user)) this.changedRoutines.add(user);
        // An index would go on holding the old results, and so would miss rows.
        else if (['index', 'constraint', 'materialized view'].includes(user.type)) this.#drop(user);
      }
    }
  }

  remake(isDisturbed: IsDisturbed): void {
    for (const object of this.successors.keys()) {
      if (!this.going.has(object) && !NEVER_REMADE.includes(object.type) && isDisturbed(object)) this.#drop(object);
    }
  }

  /** The going objects that columns are made of, which can only be dropped after those. None of them can be made anew. */
  heldBy(tables: readonly TableSchema[]): Set<SqlObject> {
    const holders = new Map<SchemaNode, TableSchema>();
    const hold = (node: SchemaNode, table: TableSchema): void => {
      for (const [other, strength] of this.graph.needsOf(node)) {
        if (strength === Strength.Quoted || !isSqlObject(other) || isDomainRule(other) || holders.has(other)) continue;
        holders.set(other, table);
        hold(other, table);
      }
    };
    for (const table of tables) hold(table, table);
    const held = [...this.going].filter((object) => holders.has(object));
    const remade = held.find((object) => this.successors.has(object));
    if (remade === undefined) return new Set(held);
    throw new MigrationError(
      `The ${describeObject(remade)} would have to be made anew, and Postgres cannot drop it while a column of ${displayName(holders.get(remade) as TableSchema)} is made of it. ` +
        'Give the new definition a new name, and use that for the column.',
    );
  }

  #drop(object: SqlObject): void {
    if (this.going.has(object)) return;
    this.going.add(object);
    for (const [user, strength] of isDomainRule(object) ? [] : (this.#users.get(object) ?? [])) {
      if (strength > Strength.Quoted && !NEVER_REMADE.includes(user.type)) this.#drop(user);
    }
  }
}
