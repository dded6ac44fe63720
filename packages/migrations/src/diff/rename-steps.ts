import type { ColumnSchema, QualifiedName, TableSchema } from '@keelson/schema';
import { type Operation, onTable } from '../operations/operation';
import { type Constraint, type ConstraintChanges, keysOf } from './constraints';
import type { EnumPair, ModelMatch } from './match-models';
import type { Matched } from './matcher';
import { interimNames, type Named } from './name-space';

export interface RenamePlan {
  /** After these, everything that stays has its new name, and nothing that goes has a name that is needed. */
  readonly steps: readonly Operation[];
  /** What an old table, column, type or sequence is called after them. */
  readonly nameOf: (old: QualifiedName | ColumnSchema) => QualifiedName;
}

/** `isAfter` says whether the table or type that it belongs to already has its new name. */
type Renamer = (name: string, to: string, isAfter: boolean) => Operation;

interface Thing extends Named {
  readonly old?: object;
  readonly rename?: Renamer;
}

interface SchemaObject extends Thing {
  readonly move?: (name: string) => Operation;
  readonly schema?: string;
}

export function planRenames(
  match: ModelMatch,
  constraints: readonly ConstraintChanges[],
  rebuilt: ReadonlySet<EnumPair>,
): RenamePlan {
  const enums: Matched<QualifiedName> = {
    pairs: match.enums.pairs.filter((pair) => !rebuilt.has(pair)),
    dropped: [...match.enums.dropped, ...[...rebuilt].map(({ from }) => from)],
    added: [...match.enums.added, ...[...rebuilt].map(({ to }) => to)],
  };
  const objects = [
    ...schemaObjects('Enum', enums),
    ...schemaObjects('Sequence', match.sequences),
    ...schemaObjects('Table', match.tables),
  ];
  const parts = [
    ...constraints.flatMap(partsOf),
    ...match.tables.dropped.flatMap((table) => [
      ...keysOf(table).map(({ name }) => ({ from: name, rename: constraintRenamer(table, table) })),
      ...table.indexes.map(({ name }) => ({ from: name, rename: indexRenamer(table, table) })),
    ]),
    ...match.tables.added.flatMap((table) => [...keysOf(table), ...table.indexes].map(({ name }) => ({ to: name }))),
  ];

  const names = new Map<object | undefined, QualifiedName>();
  const interim = interimNames<Thing>([...objects, ...parts]);
  const steps = [
    ...stepAside([...parts, ...objects], interim, false),
    ...objects.flatMap((each) => (each.moves && each.move?.(interim.get(each) ?? (each.from as string))) || []),
    ...takeNewNames([...objects, ...parts], interim),
  ];
  for (const each of objects) {
    names.set(each.old, { name: each.to ?? interim.get(each) ?? (each.from as string), schema: each.schema });
  }
  const nameOf: RenamePlan['nameOf'] = (old) => names.get(old) as QualifiedName;

  const renameWithin = (things: readonly Thing[]): void => {
    const waiting = interimNames(things);
    steps.push(...stepAside(things, waiting, true), ...takeNewNames(things, waiting));
    for (const each of things) names.set(each.old, { name: each.to ?? waiting.get(each) ?? (each.from as string) });
  };
  for (const { table } of constraints) {
    const rename: Renamer = (name, to) => ({ kind: 'renameColumn', ...onTable(table.to), name, to });
    // Computed columns go before the renames and come after the drops, so they are in nobody's way.
    const isStored = ({ computedSql }: ColumnSchema): boolean => computedSql === undefined;
    const { pairs, dropped, added } = table.columns;
    renameWithin(thingsOf({ pairs, dropped: dropped.filter(isStored), added: added.filter(isStored) }, rename));
  }
  for (const { from: type, labels } of match.enums.pairs) {
    const rename: Renamer = (label, to) => ({ kind: 'renameEnumLabel', ...nameOf(type), label, to });
    renameWithin([...labels.pairs, ...labels.dropped.map((from) => ({ from }))].map((each) => ({ ...each, rename })));
  }
  return { steps, nameOf };
}

function stepAside(things: readonly Thing[], interim: ReadonlyMap<Thing, string>, isAfter: boolean): Operation[] {
  return things.flatMap((thing) => {
    const name = interim.get(thing);
    return (name !== undefined && thing.rename?.(thing.from as string, name, isAfter)) || [];
  });
}

function takeNewNames(things: readonly Thing[], interim: ReadonlyMap<Thing, string>): Operation[] {
  return things.flatMap((thing) => {
    const name = interim.get(thing) ?? thing.from;
    return (
      (name !== undefined && thing.to !== undefined && name !== thing.to && thing.rename?.(name, thing.to, true)) || []
    );
  });
}

function thingsOf({ pairs, dropped, added }: Matched<{ name: string }>, rename: Renamer, moves = false): Thing[] {
  return [
    ...pairs.map(({ from, to }) => ({ old: from, from: from.name, to: to.name, moves, rename })),
    ...dropped.map((old) => ({ old, from: old.name, rename })),
    ...added.map(({ name }) => ({ to: name })),
  ];
}

function schemaObjects(
  kind: 'Table' | 'Enum' | 'Sequence',
  { pairs, dropped, added }: Matched<QualifiedName>,
): SchemaObject[] {
  const existing = (from: QualifiedName, to: QualifiedName | undefined): SchemaObject => {
    const { schema } = to ?? from;
    return {
      old: from,
      from: from.name,
      to: to?.name,
      schema,
      moves: from.schema !== schema,
      move: (name) => ({ kind: `move${kind}`, name, schema: from.schema, toSchema: schema }),
      rename: (name, to, isAfter) => ({ kind: `rename${kind}`, name, schema: isAfter ? schema : from.schema, to }),
    };
  };
  return [
    ...pairs.map(({ from, to }) => existing(from, to)),
    ...dropped.map((from) => existing(from, undefined)),
    ...added.map(({ name }) => ({ to: name })),
  ];
}

/** Constraints that are dropped have gone by now. */
function partsOf({ table: { from, to }, ...changes }: ConstraintChanges): Thing[] {
  const moves = from.schema !== to.schema;
  const staying = (matched: Matched<Constraint>): Matched<Constraint> => ({ ...matched, dropped: [] });
  const rename = constraintRenamer(from, to);
  return [
    ...[changes.primaryKey, changes.uniqueConstraints].flatMap((keys) => thingsOf(staying(keys), rename, moves)),
    ...[changes.checks, changes.foreignKeys].flatMap((others) => thingsOf(staying(others), rename)),
    ...thingsOf(staying(changes.indexes), indexRenamer(from, to), moves),
  ];
}

function constraintRenamer(before: TableSchema, after: TableSchema): Renamer {
  return (name, to, isAfter) => ({ kind: 'renameConstraint', ...onTable(isAfter ? after : before), name, to });
}

function indexRenamer(before: TableSchema, after: TableSchema): Renamer {
  return (name, to, isAfter) => ({ kind: 'renameIndex', name, schema: (isAfter ? after : before).schema, to });
}
