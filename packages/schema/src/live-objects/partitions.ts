import { postgresName } from '@keelson/model';
import type { QualifiedName } from '../database-schema';
import { nameKey } from '../names';
import type { LiveObject } from './live-object';

export interface LivePartition extends QualifiedName {
  readonly id: string;
  readonly on: QualifiedName;
  readonly bounds: string;
  readonly partitionBy?: string;
  readonly hasSameColumns: boolean;
  readonly columns: string;
  /** Its parts of its tables' indexes. */
  readonly shares: readonly { name: string; root: string; columns: string[]; label: string }[];
}

export interface NotNull {
  readonly on: QualifiedName;
  readonly column: string;
  readonly name: string;
  /** The SQL of its table gives it this name already. */
  readonly isSpelledOut: boolean;
  /** In a partition, the name that the table's constraint has. */
  readonly inherited?: string;
}

/** Tells whether Postgres would come to a name again. It numbers those that clash in a schema, in the order of creation. */
function comesByItself<T>(
  items: readonly T[],
  namesOf: (item: T) => [actual: QualifiedName, usual: string],
): (item: T) => boolean {
  const uses = new Map<string, number>();
  const keys = (item: T): Set<string> => {
    const [actual, name] = namesOf(item);
    return new Set([nameKey(actual), nameKey({ ...actual, name })]);
  };
  for (const item of items) for (const key of keys(item)) uses.set(key, (uses.get(key) ?? 0) + 1);
  return (item) => {
    const [key = '', other] = keys(item);
    return other === undefined && uses.get(key) === 1;
  };
}

/** Each partition in the simplest form that gives its names again, and the `not null` constraints that need naming. */
export function partitionsAndNames(partitions: readonly LivePartition[], notNulls: readonly NotNull[]): LiveObject[] {
  const hasUsualName = comesByItself(
    notNulls.filter(({ name, inherited }) => name !== inherited),
    ({ on, column, name }) => [{ name, schema: on.schema }, postgresName(on.name, [column], 'not_null')],
  );
  const shares = new Map(
    partitions.flatMap((partition) => partition.shares.map((share) => [share, partition] as const)),
  );
  const hasUsualIndexName = comesByItself([...shares.keys()], (share) => {
    const { name: table, schema } = shares.get(share) as LivePartition;
    return [
      { name: share.name, schema },
      postgresName(table, share.label === 'pkey' ? [] : share.columns, share.label),
    ];
  });
  const inherited = new Map<string, NotNull[]>();
  for (const each of notNulls)
    if (each.inherited !== undefined)
      inherited.set(nameKey(each.on), [...(inherited.get(nameKey(each.on)) ?? []), each]);

  const objects = partitions.map(
    ({ id, on, name, schema, bounds, partitionBy, hasSameColumns, columns, shares }): LiveObject => {
      const own = inherited.get(nameKey({ name, schema })) ?? [];
      const isCopy = hasSameColumns && own.every((each) => each.name === each.inherited);
      const form = isCopy ? {} : hasSameColumns && own.every(hasUsualName) ? { attached: true } : { columns };
      const named = shares.filter((share) => !hasUsualIndexName(share)).map((share) => [share.root, share.name]);
      const indexNames = named.length > 0 ? Object.fromEntries(named) : undefined;
      const text = bounds.replace(/^FOR VALUES /, '');
      return {
        id,
        on,
        declaration: { declares: 'partition', name, schema, bounds: text, partitionBy, ...form, indexNames },
      };
    },
  );
  const named = notNulls.filter((each) => each.inherited === undefined && !each.isSpelledOut && !hasUsualName(each));
  return [
    ...objects,
    ...named.map(({ on, name, column }): LiveObject => ({ on, declaration: { declares: 'not null', name, column } })),
  ];
}
