import type { SqlObject } from '@keelson/model';
import { quoteIdentifier, quoteLiteral, type Session } from '@keelson/postgres';
import type { Use } from '../catalogue/catalogue';
import { foreignKeyObstacle } from '../catalogue/foreign-key-obstacle';
import { readCatalogue } from '../catalogue/read-catalogue';
import type {
  DatabaseSchema,
  EnumSchema,
  ForeignKeySchema,
  QualifiedName,
  SequenceSchema,
  TableSchema,
} from '../database-schema';
import { quoteName } from '../ddl/fragments';
import { nameKey } from '../names';
import { clip, storedName, withStoredNames } from './as-stored';
import { columnDrift, commentOf } from './column-drift';
import { constraintDrift } from './constraint-drift';
import { compareByName, type DriftContext, differing, differs } from './differences';
import { Normalizer } from './normalizer';
import { objectDrift, partitioningDrift } from './object-drift';

export interface DriftOptions {
  /** Tables that the model maps but does not build, from `excludedTablesOf`. They are not compared. */
  readonly excludedTables?: readonly QualifiedName[];
  /** For a model that maps only part of a database: other tables, sequences and enums are no drift. */
  readonly ignoreUnmapped?: boolean;
  /** Objects of any kind that may be in the database without being in the model, such as hand-made indexes. */
  readonly ignoredNames?: readonly string[];
}

/**
 * One sentence for each way in which the live database differs from `expected`. Rows, schemas that the model does not
 * use, and objects and options that it does not declare are left out. The database is not changed.
 */
export async function findDrift(
  session: Session,
  expected: DatabaseSchema,
  { excludedTables = [], ignoreUnmapped = false, ignoredNames = [] }: DriftOptions = {},
): Promise<string[]> {
  const { schema: live, defaultSchema, uses, columnTypes } = await readCatalogue(session);
  const want = withStoredNames(expected, defaultSchema);
  const { objects = [], extensionSchemas = {} } = expected;
  const ignored = new Set([...ignoredNames, ...objects.filter(isTableOrPart).map(({ name }) => name)].map(clip));
  const context: DriftContext = {
    normalizer: new Normalizer(session),
    defaultSchema,
    isSurplus: ({ name }) => !ignored.has(name),
  };

  const schemas = new Set([...want.tables, ...want.enums, ...want.sequences].map((object) => object.schema));
  if (schemas.size === 0) schemas.add(undefined);
  if (ignoreUnmapped) schemas.clear();
  const excluded = new Set(excludedTables.map((table) => nameKey(storedName(table, defaultSchema))));
  // What a column uses stands or falls with that column, which is reported if it is surplus.
  const used = new Set(uses.map((use) => nameKey(use.object)));
  const isSurplus = (object: QualifiedName) => schemas.has(object.schema) && context.isSurplus(object);
  const isUnused = (object: QualifiedName) => isSurplus(object) && !used.has(nameKey(object));

  const serials = serialColumns(uses);
  const mapped = new Set([...excluded, ...want.tables.map(nameKey)]);
  const principals = new Map(live.tables.map((table) => [nameKey(table), table]));
  const isMappable = (key: ForeignKeySchema, table: TableSchema) => {
    const principal = mapped.has(nameKey(key.principal)) && principals.get(nameKey(key.principal));
    return !!principal && foreignKeyObstacle(key, table, principal, columnTypes) === undefined;
  };

  return [
    ...want.extensions
      .filter((name) => name !== 'plpgsql' && !live.extensions.includes(name))
      .map((name) => `Extension ${quoteIdentifier(name)} is missing from the database.`),
    ...Object.entries(extensionSchemas).flatMap(([name, schema]) => {
      const actual = live.extensionSchemas?.[name] ?? defaultSchema;
      const isElsewhere = live.extensions.includes(name) && actual !== schema;
      return isElsewhere ? differs(`Extension ${quoteIdentifier(name)}`, `is in ${schema}`, `is in ${actual}`) : [];
    }),
    ...(await compareByName(want.enums, live.enums, {
      subject: (type) => `Enum ${quoteName(type)}`,
      compare: (a, b, subject) => differing(subject, a, b, labels),
      isSurplus: isUnused,
    })),
    ...(await compareByName(want.sequences, live.sequences, {
      subject: (sequence) => `Sequence ${quoteName(sequence)}`,
      compare: (a, b, subject) => differing(subject, a, b, ...SEQUENCE_PHRASES),
      isSurplus: isUnused,
    })),
    ...(await compareByName(want.tables, live.tables, {
      subject: (table) => `Table ${quoteName(table)}`,
      compare: async (a, b, subject) => [
        ...differing(subject, a, b, commentOf),
        ...(await partitioningDrift(a, b, subject, context)),
        ...(await columnDrift(a, b, serials.get(nameKey(b)) ?? new Set(), context)),
        ...(await constraintDrift(a, b, (key) => isMappable(key, b), context)),
      ],
      isSurplus: (table) => isSurplus(table) && !excluded.has(nameKey(table)),
    })),
    ...(await objectDrift(session, objects, context)),
  ];
}

function isTableOrPart({ type }: SqlObject): boolean {
  return ['table', 'index', 'constraint'].includes(type);
}

/** By the key of their table. */
function serialColumns(uses: readonly Use[]): Map<string, Set<string>> {
  const serials = new Map<string, Set<string>>();
  for (const { as, table, column } of uses) {
    if (as === 'serial') serials.set(nameKey(table), (serials.get(nameKey(table)) ?? new Set()).add(column));
  }
  return serials;
}

function labels(type: EnumSchema): string {
  return `has the labels (${type.labels.map(quoteLiteral).join(', ')})`;
}

const SEQUENCE_PHRASES: readonly ((sequence: SequenceSchema) => string)[] = [
  ({ type }) => `is ${type}`,
  ({ start }) => `starts at ${start}`,
  ({ increment }) => `steps by ${increment}`,
  bounds,
  ({ cycle }) => (cycle ? 'cycles' : 'does not cycle'),
];

function bounds({ type, increment, min, max }: SequenceSchema): string {
  const top = 2n ** { smallint: 15n, integer: 31n, bigint: 63n }[type] - 1n;
  const [low, high] = BigInt(increment) > 0n ? [1n, top] : [-top - 1n, -1n];
  return `runs between ${min ?? low} and ${max ?? high}`;
}
