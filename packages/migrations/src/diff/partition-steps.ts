import type { SqlObject } from '@keelson/model';
import { nameKey, type QualifiedName, qualifiedName } from '@keelson/schema';
import { MigrationError } from '../migration-error';
import { displayName, type Operation } from '../operations/operation';
import type { ModelMatch } from './match-models';
import { type ObjectMatch, spelling } from './object-matching';

export interface PartitionPlan {
  /** In the old names, before their tables change: partitions are detached, renamed and moved. */
  readonly first: readonly Operation[];
  /** Those with new bounds are detached together, just before the first one is attached, so that their ranges may shift. */
  readonly rebounded: readonly Operation[];
  /** The new model's partitions that are created or attached. */
  readonly added: readonly SqlObject[];
}

const nameOf = ({ name, schema }: QualifiedName): QualifiedName => qualifiedName(name, schema);
const tableOf = ({ on }: SqlObject): QualifiedName => on as QualifiedName;

/** `isUndo` drops a partition that was added and has stayed empty. */
export function planPartitions(match: ModelMatch, objects: ObjectMatch, isUndo: boolean): PartitionPlan {
  const pairs = objects.pairs.filter(({ from }) => from.partition);
  refuseRepartitioning(match, pairs);
  const dropped = objects.dropped.filter(({ partition }) => partition);
  // Partitions go where their table goes.
  const leaving = new Set([...match.tables.dropped, ...dropped].map(nameKey));
  const moved = pairs.filter(({ from, to }) => nameKey(objects.newNameOf(tableOf(from))) !== nameKey(tableOf(to)));
  const rebounded = pairs.filter(
    (pair) => !moved.includes(pair) && spelling(pair.from.partition?.bounds) !== spelling(pair.to.partition?.bounds),
  );
  const detach = (partition: SqlObject, settings: object): Operation => ({
    kind: 'detachPartition',
    ...nameOf(partition),
    of: tableOf(partition),
    ...settings,
  });
  return {
    first: [
      ...dropped
        .filter((each) => !leaving.has(nameKey(tableOf(each))))
        .map((each) => detach(each, isUndo ? { dropIfEmpty: true } : {})),
      ...moved.map(({ from }) => detach(from, { moved: true })),
      ...pairs.flatMap(({ from, to }): Operation[] => [
        ...(from.name === to.name ? [] : [{ kind: 'renameTable', ...nameOf(from), to: to.name } as const]),
        ...(from.schema === to.schema
          ? []
          : [{ kind: 'moveTable', name: to.name, schema: from.schema, toSchema: to.schema } as const]),
      ]),
    ],
    rebounded: rebounded.map(({ to }) => detach(to, { moved: true })),
    added: [...objects.added.filter(({ partition }) => partition), ...[...moved, ...rebounded].map(({ to }) => to)],
  };
}

export function addPartitionStep(partition: SqlObject): Operation {
  const bounds = partition.partition?.bounds ?? 'default';
  return { kind: 'addPartition', ...nameOf(partition), of: tableOf(partition), bounds, sql: partition.create };
}

function refuseRepartitioning({ tables }: ModelMatch, partitions: ObjectMatch['pairs']): void {
  const changed = [
    ...tables.pairs.filter(({ from, to, columns }) => {
      const rename = (name: string): string => columns.pairs.find((pair) => pair.from.name === name)?.to.name ?? name;
      return spelling(from.partitionBy, rename) !== spelling(to.partitionBy);
    }),
    ...partitions.filter(
      ({ from, to }) => spelling(from.partition?.partitionBy) !== spelling(to.partition?.partitionBy),
    ),
  ];
  if (changed[0] === undefined) return;
  throw new MigrationError(
    `Postgres cannot change how the existing table ${displayName(changed[0].to)} is partitioned. ` +
      'Add a new class with a table of its own, copy the rows in that migration, and then remove the old one.',
  );
}
