import { nameKey } from '@keelson/schema';
import { type Operation, type OperationKind, onTable } from '../operations/operation';
import { type Build, columnsOf, interimName, isOn, isSameSet, isUnique, type LiveTable } from './live-table';
import type { Phases } from './phases';

/** The steps that an index which is about to be dropped can neither block nor refuse. */
const HARMLESS: readonly OperationKind[] = [
  'addColumn',
  'setComment',
  'setDefault',
  'dropDefault',
  'setNotNull',
  'dropConstraint',
  'addPrimaryKey',
  'addUniqueConstraint',
  'addForeignKey',
  'addCheck',
  'createIndex',
];

/** Builds a table's indexes and keys concurrently, as far as that leaves no moment in which a duplicate could get in. */
export function planIndexes(
  table: LiveTable,
  all: readonly Operation[],
  tables: readonly LiveTable[],
  phases: Phases,
): void {
  if (table.isPartitioned) return;
  if (canOutlive(table, all) && !table.builds.some((build) => carriesRemadeKey(build, tables))) {
    swap(table, phases);
    return;
  }
  const losesUnique = table.retired.some((old) => old.isUnique);
  for (const build of table.builds) {
    const staysInTransaction = (losesUnique && isUnique(build)) || carriesRemadeKey(build, tables);
    if (!staysInTransaction) buildLater(build, build.name, phases);
  }
  if (table.builds.length > 0) return;
  for (const { step, isUnique: guardsRows } of table.retired) {
    if (step.kind === 'dropIndex' && !guardsRows) phases.move(step, { first: [{ ...step, concurrently: true }] });
  }
}

/** The old ones serve until the new ones are ready. */
function swap(table: LiveTable, phases: Phases): void {
  const isTaken = (name: string): boolean => table.retired.some(({ step }) => step.name === name);
  const nameOf = ({ name }: Build): string => (isTaken(name) ? interimName('new', table.to.name, name) : name);
  for (const old of table.retired) {
    const { step } = old;
    const heir = table.heirOf(old);
    if (step.kind === 'dropConstraint' || (heir && heir.kind !== 'createIndex')) phases.move(step, { swaps: [step] });
    else phases.move(step, { retirements: [{ ...step, concurrently: true, replacedBy: heir && nameOf(heir) }] });
  }
  for (const build of table.builds) buildLater(build, nameOf(build), phases);
}

function buildLater(build: Build, name: string, phases: Phases): void {
  if (build.kind === 'createIndex') {
    const rename: Operation[] =
      name === build.name ? [] : [{ kind: 'renameIndex', name, schema: build.schema, to: build.name }];
    phases.move(build, { builds: [{ ...build, name, concurrently: true }], swaps: rename });
    return;
  }
  const index: Operation = {
    kind: 'createIndex',
    ...onTable({ name: build.table, schema: build.schema }),
    name,
    columns: build.columns.map((column) => ({ name: column })),
    unique: true,
    nullsNotDistinct: 'nullsNotDistinct' in build ? build.nullsNotDistinct : undefined,
    concurrently: true,
  };
  phases.move(build, { builds: [index], swaps: [{ ...build, usingIndex: name }] });
}

/** Whether the indexes and keys that the migration drops can stay until its end. */
function canOutlive(table: LiveTable, all: readonly Operation[]): boolean {
  const { from, to, steps, retired, builds } = table;
  if (retired.length === 0) return true;
  const own = new Set<Operation>([...builds, ...retired.map(({ step }) => step)]);
  const others = all.filter((step) => !own.has(step));
  const mentioned = JSON.stringify(others);
  const mayUseObjects = from.indexes.some(
    ({ name, filter, method, columns }) =>
      retired.some(({ step }) => step.name === name) &&
      (filter ?? method ?? columns.find((each) => each.operatorClass)) !== undefined,
  );
  const hasUnique = retired.some((old) => old.isUnique);
  return (
    nameKey(from) === nameKey(to) &&
    steps.every(
      (step) =>
        HARMLESS.includes(step.kind) &&
        !(hasUnique && step.kind === 'setNotNull' && (step.fill ?? step.fillSql) !== undefined),
    ) &&
    !retired.some(({ step }) => mentioned.includes(JSON.stringify(step.name))) &&
    // Only a key, or an index that is dropped concurrently, can hand its options on.
    !retired.some((old) => old.step.kind === 'dropConstraint' && table.heirOf(old)?.kind === 'createIndex') &&
    !others.some(
      (step) =>
        (mayUseObjects && step.kind === 'dropObject' && ['function', 'domain'].includes(step.type)) ||
        (mayUseObjects && ['dropExtension', 'dropEnum'].includes(step.kind)) ||
        ((step.kind === 'renameTable' || step.kind === 'moveTable') && nameKey(step) === nameKey(from)) ||
        // It would come to rest on the old index.
        (hasUnique && step.kind === 'addForeignKey' && nameKey(step.principal) === nameKey(to)),
    )
  );
}

/** A foreign key that is dropped must come back in the same transaction, and so must what it rests on. */
function carriesRemadeKey(build: Build, tables: readonly LiveTable[]): boolean {
  return tables.some(({ dropsForeignKey, steps }) => dropsForeignKey && steps.some((step) => restsOn(step, build)));
}

export function restsOn(step: Operation, build: Build): boolean {
  return (
    step.kind === 'addForeignKey' &&
    isUnique(build) &&
    isOn(build, step.principal) &&
    isSameSet(step.principalColumns, columnsOf(build))
  );
}
