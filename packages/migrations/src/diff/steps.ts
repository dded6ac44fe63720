import { nameKey, schemaNamesOf, type TableSchema } from '@keelson/schema';
import { isSame } from '../operations/checksum';
import { type Operation, onTable } from '../operations/operation';
import { definitionOf, planColumns } from './column-steps';
import { addConstraintSteps, constraintChangesOf, dropConstraintSteps, dropSteps } from './constraints';
import { documentSteps } from './content-steps';
import { addLabelSteps, needsRebuild } from './enum-steps';
import type { Fills } from './fills';
import type { ModelMatch } from './match-models';
import { jsonConversionSteps } from './meaning-changes';
import { planRenames } from './rename-steps';
import { seedChangesOf } from './seed-changes';
import { planSeeds } from './seed-steps';
import { tableChangeOf } from './table-change';
import { principalsFirst } from './table-order';

/**
 * The steps from one model to the other, in an order that Postgres accepts. New tables and columns come before old
 * ones go, so that there is a place where a person can add SQL that copies data.
 */
export function stepsOf(match: ModelMatch, fills: Fills): Operation[] {
  const { tables, enums, sequences } = match;
  const rebuilt = new Set(enums.pairs.filter((pair) => needsRebuild(pair, match, fills.texts)));
  const changes = tables.pairs.map((table) => tableChangeOf(table, match, rebuilt));
  const seeds = new Map(changes.map((table) => [table, seedChangesOf(table)]));
  const rows = planSeeds(seeds, tables.added);
  const constraints = constraintChangesOf(changes, tables.dropped, rows.suspended);
  const { steps: renames, nameOf } = planRenames(match, constraints, rebuilt);
  const columns = [...seeds].map(([table, own]) => planColumns({ table, seeds: own, fills, nameOf }));
  const doomed = principalsFirst(tables.dropped);
  const doomedNames = new Set(tables.dropped.map(nameKey));
  const step = <T>(items: Iterable<T>, make: (item: T) => Operation): Operation[] => [...items].map(make);

  return [
    ...step(without(schemaNamesOf(match.to.schema), schemaNamesOf(match.from.schema)), (name) => ({
      kind: 'ensureSchema',
      name,
    })),
    ...extensionSteps(match),

    // In the old names: away with all that would stand in the way.
    ...constraints.flatMap(({ table, foreignKeys }) => dropSteps(table.from, foreignKeys.dropped)),
    ...tables.dropped.flatMap((table) =>
      dropSteps(
        table,
        table.foreignKeys.filter((key) => !doomedNames.has(nameKey(key.principal)) || doomed.against.includes(key)),
      ),
    ),
    ...constraints.flatMap(dropConstraintSteps),
    ...rows.deletes,
    ...columns.flatMap(({ release }) => release),
    ...renames,

    // In the new names.
    ...enums.pairs.flatMap((pair) => (rebuilt.has(pair) ? [] : addLabelSteps(pair))),
    ...step([...enums.added, ...[...rebuilt].map(({ to }) => to)], (type) => ({ kind: 'createEnum', ...type })),
    ...step(sequences.added, (sequence) => ({ kind: 'createSequence', ...sequence })),
    ...step(
      sequences.pairs.filter(({ from, to }) => !isSame({ ...from, name: to.name, schema: to.schema }, to)),
      ({ to }) => ({ kind: 'alterSequence', ...to }),
    ),
    ...step(tables.added, createTableStep),
    ...step(
      changes.filter(({ from, to }) => from.comment !== to.comment),
      ({ to }) => ({ kind: 'setComment', ...onTable(to), comment: to.comment ?? null }),
    ),
    ...columns.flatMap(({ reshape }) => reshape),
    ...changes.flatMap(documentSteps),
    ...jsonConversionSteps(match.meanings),

    ...columns.flatMap(({ drop }) => drop),
    ...step(doomed.order.reverse(), (table) => ({ kind: 'dropTable', ...nameOf(table) })),

    ...rows.writes,
    ...columns.flatMap(({ tighten }) => tighten),
    ...rows.catchUps,
    ...constraints.flatMap(addConstraintSteps),
    ...tables.added.flatMap((table) =>
      step(table.indexes, (index) => ({ kind: 'createIndex', ...onTable(table), ...index })),
    ),
    ...[
      ...constraints.map(({ table, foreignKeys }) => ({ ...table.to, foreignKeys: foreignKeys.added })),
      ...tables.added,
    ].flatMap((table) => step(table.foreignKeys, (key) => ({ kind: 'addForeignKey', ...onTable(table), ...key }))),

    ...step(sequences.dropped, (sequence) => ({ kind: 'dropSequence', ...nameOf(sequence) })),
    ...step([...enums.dropped, ...[...rebuilt].map(({ from }) => from)], (type) => ({
      kind: 'dropEnum',
      ...nameOf(type),
    })),
    ...step(without(match.from.schema.extensions, match.to.schema.extensions), (name) => ({
      kind: 'dropExtension',
      name,
    })),
  ];
}

function createTableStep({
  name,
  schema,
  comment,
  columns,
  primaryKey,
  uniqueConstraints,
  checks,
  partitionBy,
}: TableSchema): Operation {
  return {
    kind: 'createTable',
    name,
    schema,
    comment,
    columns: columns.map(definitionOf),
    partitionBy,
    primaryKey,
    uniqueConstraints: uniqueConstraints.length > 0 ? uniqueConstraints : undefined,
    checks: checks.length > 0 ? checks : undefined,
  };
}

function extensionSteps({ from: { schema: from }, to: { schema: to } }: ModelMatch): Operation[] {
  return to.extensions.flatMap((name) => {
    const schema = to.extensionSchemas?.[name];
    const isThere =
      from.extensions.includes(name) && (schema === undefined || schema === from.extensionSchemas?.[name]);
    return isThere ? [] : { kind: 'ensureExtension', name, schema };
  });
}

function without(items: readonly string[], others: readonly string[]): string[] {
  return items.filter((item) => !others.includes(item));
}
