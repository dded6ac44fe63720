import type { KeyMetadata, TableMetadata } from '@keelson/model';
import type { Column } from '../../mapping/column';
import type { EntityLayout } from '../../mapping/entity-layout';
import { type Identity, joinIdentities } from '../../mapping/key-identity';
import type { PrincipalSlot } from '../../mapping/slots';
import type { Change } from '../changes/change';
import type { ChangeList } from '../changes/change-list';
import type { Command } from '../changes/command';
import { allUniquesOf, type Unique } from './uniques';

/** Why one command must run before another. */
export type Reason =
  /** They write the same entity. */
  | { readonly kind: 'sequence' }
  /** The later one points at the row that the earlier inserts. */
  | { readonly kind: 'principal'; readonly link: PrincipalSlot; readonly awaitsKey: boolean }
  /** The earlier one points at the row that the later deletes. */
  | { readonly kind: 'dependent'; readonly link: PrincipalSlot }
  /** The later one takes a unique value that the earlier gives up. */
  | { readonly kind: 'unique'; readonly unique: Unique };

export type Edge = Reason & { readonly before: Command; readonly after: Command };

/** What must run before what. */
export function findDependencies(changes: ChangeList): Edge[] {
  const edges: Edge[] = [];
  const stored: Change[] = [];
  for (const change of changes.all) {
    const { commands, kind } = change;
    for (let at = 1; at < commands.length; at++) {
      edges.push({ kind: 'sequence', before: commands[at - 1] as Command, after: commands[at] as Command });
    }
    if (kind !== 'delete') addPrincipals(change, changes, edges);
    if (kind !== 'insert') stored.push(change);
  }
  if (stored.some(({ kind }) => kind === 'delete')) addDependents(stored, edges);
  if (stored.length > 0) addUniques(stored, changes, edges);
  return edges;
}

/** The command that writes or deletes the row part with these columns. */
function commandFor({ commands }: Change, columns: readonly Column[]): Command | undefined {
  if (commands.length === 1 && commands[0]?.action !== 'update') return commands[0];
  return (
    commands.findLast(
      ({ part, action }) => action !== 'purge' && columns.every(({ property }) => part.properties.includes(property)),
    ) ?? commands.findLast(({ action }) => action !== 'purge')
  );
}

function commandIn({ commands }: Change, table: TableMetadata | undefined): Command | undefined {
  return commands.find(({ part, action }) => part.table === table && action !== 'purge');
}

function writes({ action, columns }: Command, link: PrincipalSlot): boolean {
  if (action !== 'update') return true;
  for (const column of link.columns) if (columns.includes(column)) return true;
  return false;
}

function addPrincipals(change: Change, changes: ChangeList, edges: Edge[]): void {
  for (const link of change.entry.layout.principals) {
    const entry = change.entry.principalIn(link);
    const principal = entry && changes.of(entry);
    if (principal === undefined || principal.kind === 'delete') continue;
    const { foreignKey } = link;
    const after = commandIn(change, foreignKey.dependent.table) ?? commandFor(change, link.columns);
    if (after === undefined || after.action === 'delete' || !writes(after, link)) continue;
    const purge = purgeOf(principal, link);
    if (purge !== undefined) edges.push({ kind: 'sequence', before: purge, after });
    if (principal.kind === 'update') continue;
    const before = commandIn(principal, foreignKey.principal.table) ?? (principal.commands.at(-1) as Command);
    const awaitsKey = lacksKey(principal, link);
    if (before !== after || awaitsKey) edges.push({ kind: 'principal', link, awaitsKey, before, after });
  }
}

function purgeOf({ commands }: Change, { foreignKey }: PrincipalSlot): Command | undefined {
  return commands.find(({ purged }) => purged === foreignKey);
}

function lacksKey({ entry, texts }: Change, { key }: PrincipalSlot): boolean {
  for (const { index } of entry.layout.keySlot(key).columns) if (texts[index] === undefined) return true;
  return false;
}

function addDependents(stored: readonly Change[], edges: Edge[]): void {
  const deleted = new Lookup<KeyMetadata, Change>();
  for (const change of stored) {
    if (change.kind !== 'delete') continue;
    const { entry } = change;
    for (const key of entry.layout.keys) deleted.set(key.key, entry.filedUnder(key), change);
  }
  for (const change of stored) {
    for (const link of change.entry.layout.principals) {
      if (!deleted.has(link.key)) continue;
      const { principal, dependent } = link.foreignKey;
      const target = deleted.get(link.key, change.entry.storedIdentityIn(link));
      const after = target?.commands.find(({ action, part }) => action === 'delete' && part.table === principal.table);
      const before = commandIn(change, dependent.table) ?? commandFor(change, link.columns);
      if (after && before && before.change !== after.change && before.action !== 'insert' && writes(before, link)) {
        edges.push({ kind: 'dependent', link, before, after });
      }
    }
  }
}

function addUniques(stored: readonly Change[], changes: ChangeList, edges: Edge[]): void {
  const freed = new Lookup<Unique['source'], Command[]>();
  for (const change of stored) {
    const { entry } = change;
    for (const unique of uniquesOf(entry.layout)) {
      const command = touches(change, unique) ? commandFor(change, unique.columns) : undefined;
      const value =
        command && valueIn(unique, command.part.table, (column) => column.valueFrom(entry.slots[column.index]));
      if (command === undefined || value === undefined) continue;
      const known = freed.get(unique.source, value);
      if (known === undefined) freed.set(unique.source, value, [command]);
      // Only a filtered index lets several rows share a value; a few of them must do, or edges would be quadratic.
      else if (known.length < 8) known.push(command);
    }
  }
  for (const change of changes.all) {
    if (change.kind === 'delete') continue;
    for (const unique of uniquesOf(change.entry.layout)) {
      const after = freed.has(unique.source) && touches(change, unique) && commandFor(change, unique.columns);
      if (!after) continue;
      const value = valueIn(unique, after.part.table, (column) => valueAfter(change, column));
      for (const before of freed.get(unique.source, value) ?? []) {
        if (before.change !== after.change) edges.push({ kind: 'unique', unique, before, after });
      }
    }
  }
}

/** Any update can move a row into or out of a filtered index. */
function touches({ kind, texts }: Change, { columns, isFiltered }: Unique): boolean {
  return kind !== 'update' || isFiltered || columns.some(({ index }) => texts[index] !== undefined);
}

function valueAfter({ texts, snapshots, kind }: Change, column: Column): unknown {
  const text = texts[column.index];
  if (text === undefined && kind === 'insert') return column.property.defaultValue;
  return text === null ? null : column.valueFrom(snapshots[column.index]);
}

function valueIn(unique: Unique, table: TableMetadata, read: (column: Column) => unknown): Identity {
  const { columns, identifiers, nullsDistinct } = unique;
  return joinIdentities(columns.length + 1, (at) => {
    if (at === columns.length) return table.name;
    return identifiers[at]?.(read(columns[at] as Column)) ?? (nullsDistinct ? undefined : '\0');
  });
}

/** A primary key that changes hands is a replacement, which needs no edge. */
function uniquesOf(layout: EntityLayout): readonly Unique[] {
  return allUniquesOf(layout).slice(1);
}

class Lookup<Group, Value> {
  readonly #groups = new Map<Group, Map<Identity, Value>>();

  has(group: Group): boolean {
    return this.#groups.has(group);
  }

  get(group: Group, identity: Identity): Value | undefined {
    return this.#groups.get(group)?.get(identity);
  }

  set(group: Group, identity: Identity, value: Value): void {
    if (identity === undefined) return;
    this.#groups.set(group, (this.#groups.get(group) ?? new Map<Identity, Value>()).set(identity, value));
  }
}
