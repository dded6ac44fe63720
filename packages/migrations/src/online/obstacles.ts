import { isSerialType, nameKey, qualifiedName } from '@keelson/schema';
import { displayName, type Operation, tableOf } from '../operations/operation';
import { planConversion } from '../sql/conversion';
import { mayBeVolatile } from '../sql/sql-text';
import type { LiveTable } from './live-table';
import type { Phases } from './phases';

type Obstacle = readonly [what: string, wayRound: string];

const NEW_COLUMN =
  'Add a new column instead, have the application write both, fill it online, and drop the old one in a later release.';
const OWN_MIGRATION = "Make this change in a migration of its own, apart from the table's other changes.";
const BY_PARTITION =
  'Postgres has no online form for a partitioned table. Do it on each partition first, by hand, and this step will use what is there.';

/** A sentence for each step of the transaction that reads or writes the whole of a table that may be in use. */
export function obstaclesOf(steps: readonly Operation[], tables: ReadonlyMap<string, LiveTable>): string[] {
  const sentences = steps.flatMap((step) => {
    const name =
      'table' in step
        ? tableOf(step)
        : step.kind === 'createObject' && qualifiedName(step.on ?? step.name, step.schema);
    const table = name && tables.get(nameKey(name));
    const obstacle = table ? obstacleOf(step, table) : viewObstacleOf(step);
    return obstacle ? `Not online: ${obstacle[0]}. ${obstacle[1]}` : [];
  });
  return [...new Set(sentences)];
}

/** The indexes that must go with the transaction, on tables whose new ones are built only later. */
export function gapsOf(tables: readonly LiveTable[], phases: Phases): string[] {
  return tables
    .filter(({ builds }) => builds.some((build) => phases.isMoved(build)))
    .flatMap(({ retired }) => retired.filter(({ step }) => !phases.isMoved(step)))
    .map(
      ({ step }) =>
        `Not online: ${step.name} is dropped before the table's new indexes are built, so queries lack it meanwhile. ${OWN_MIGRATION}`,
    );
}

function obstacleOf(step: Operation, { to, isPartitioned }: LiveTable): Obstacle | false {
  const table = displayName(to);
  const name = 'name' in step ? step.name : '';
  const rewrites = `rewrites ${table}, and blocks reads and writes meanwhile`;
  const scans = `reads all of ${table}, and blocks writes meanwhile`;
  switch (step.kind) {
    case 'alterColumnType':
      if (planConversion(step.from, step.to, 'value').rewrites)
        return [`changing ${table}.${name} to ${step.to} ${rewrites}`, NEW_COLUMN];
      return (
        step.from === step.to && [
          `a new collation for ${table}.${name} builds its indexes again, and blocks reads and writes meanwhile`,
          'Drop those indexes first, and add them in a later migration.',
        ]
      );
    case 'addColumn':
      if (step.computedSql !== undefined) {
        return (
          !step.virtual && [
            `adding the computed column ${table}.${name} ${rewrites}`,
            'Use an index on the expression, or a plain column that a trigger keeps.',
          ]
        );
      }
      if (step.identity || isSerialType(step.type)) {
        return [
          `numbering the rows in ${table}.${name} ${rewrites}`,
          'Add it as a plain column with a sequence for its default, which is filled in batches.',
        ];
      }
      return (
        step.fill === undefined &&
        (step.fillSql !== undefined || mayBeVolatile(step.defaultSql)) && [
          `filling ${table}.${name} ${rewrites}`,
          `Another step needs the values, or drops what they are made from. ${OWN_MIGRATION}`,
        ]
      );
    case 'setNotNull':
      return [`making ${table}.${name} required ${scans}`, OWN_MIGRATION];
    case 'addIdentity':
      return [
        `finding where the identity ${table}.${name} starts ${scans}`,
        'Give the column a sequence for its default instead, or run this when it is quiet.',
      ];
    case 'addForeignKey':
      return !step.notValid && [`adding ${name} ${scans}`, BY_PARTITION];
    case 'addPrimaryKey':
    case 'addUniqueConstraint':
    case 'createIndex':
      return [
        `building ${name} ${scans}`,
        isPartitioned
          ? BY_PARTITION
          : 'It replaces a unique key, or a foreign key needs it at once. Add it in one migration, and make the other changes in the next.',
      ];
    case 'replaceValues':
    case 'renameJsonKeys':
      return [
        `rewriting the values in ${table}.${name} locks every row that it changes until the end`,
        `It cannot go in batches, since a second pass would change them again. ${NEW_COLUMN}`,
      ];
    case 'createObject':
      if (step.type === 'index')
        return [
          `building ${name} ${scans}`,
          isPartitioned ? BY_PARTITION : `Give the new index another name. ${OWN_MIGRATION}`,
        ];
      return (
        step.type === 'constraint' &&
        !/\bnot valid\s*$/i.test(step.sql) && [
          `adding ${name} ${scans}`,
          'Postgres has no online form for it, so run this when it is quiet.',
        ]
      );
    default:
      return false;
  }
}

function viewObstacleOf(step: Operation): Obstacle | false {
  return (
    step.kind === 'createObject' &&
    step.type === 'materialized view' && [
      `the query of ${displayName(step)} runs while the migration holds its other locks`,
      'Give the view a migration of its own.',
    ]
  );
}
