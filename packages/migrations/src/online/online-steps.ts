import { nameKey, qualifiedName, type TableSchema } from '@keelson/schema';
import { remakeKey } from '../operations/object-steps';
import { type Operation, tableOf } from '../operations/operation';
import { namesIn } from '../sql/sql-text';
import { isBuild, LiveTable } from './live-table';
import { gapsOf, obstaclesOf } from './obstacles';
import { planColumns } from './online-columns';
import { planIndexes, restsOn } from './online-indexes';
import { Phases } from './phases';

export interface OnlineSteps {
  readonly steps: Operation[];
  /** What still holds a lock while a whole table is read or written, with the way round it. */
  readonly obstacles: string[];
}

/**
 * A plain migration's steps, in the forms that let traffic through. All that is quick stays in one transaction, so that
 * nothing is ever seen missing, and all that reads or writes a whole table comes after it. `kept` are the tables that stay.
 */
export function onlineSteps(
  plain: readonly Operation[],
  kept: readonly { from: TableSchema; to: TableSchema }[],
): OnlineSteps {
  const tables = kept.map(({ from, to }) => new LiveTable(from, to, plain));
  const byName = new Map(tables.map((table) => [nameKey(table.to), table]));
  const phases = new Phases(plain);
  for (const table of tables) planIndexes(table, plain, tables, phases);
  for (const table of tables) planColumns(table, plain, phases);
  for (const step of plain) {
    if (step.kind === 'addCheck' || step.kind === 'addForeignKey')
      planConstraint(step, byName.get(nameKey(tableOf(step))), plain, phases);
  }
  planIndexObjects(plain, tables, phases);
  postponeObjects(plain, phases);
  return {
    steps: phases.steps(),
    obstacles: [...obstaclesOf(phases.steps(['transaction', 'constraints']), byName), ...gapsOf(tables, phases)],
  };
}

function planConstraint(
  step: Operation<'addCheck' | 'addForeignKey'>,
  table: LiveTable | undefined,
  plain: readonly Operation[],
  phases: Phases,
): void {
  const waitsForKey = plain.some((other) => isBuild(other) && phases.isMoved(other) && restsOn(step, other));
  const isForeignKey = step.kind === 'addForeignKey';
  if (table ? table.isPartitioned && isForeignKey : !waitsForKey) {
    if (waitsForKey) phases.move(step, { constraints: [step] });
    return;
  }
  // One that takes the place of another does so at once. A new one waits for the fills, which it could refuse.
  const replaces = isForeignKey ? table?.dropsForeignKey : (table?.droppedChecks.length ?? 0) > 0;
  const validations: Operation[] = [
    { kind: 'validateConstraint', table: step.table, schema: step.schema, name: step.name },
  ];
  phases.move(step, { [replaces ? 'transaction' : 'constraints']: [{ ...step, notValid: true }], validations });
}

/** Indexes on expressions, which are given as SQL. One that is made anew stays in the transaction. */
function planIndexObjects(plain: readonly Operation[], tables: readonly LiveTable[], phases: Phases): void {
  const indexes = plain.flatMap((step) =>
    (step.kind === 'createObject' || step.kind === 'dropObject') && step.type === 'index' ? step : [],
  );
  for (const step of indexes) {
    const side = step.kind === 'createObject' ? 'to' : 'from';
    const table = tables.find((each) => nameKey(each[side]) === nameKey(qualifiedName(step.on ?? '', step.schema)));
    if (!table || table.isPartitioned || indexes.some((other) => other !== step && other.name === step.name)) continue;
    if (step.kind === 'createObject') {
      const sql = step.sql.replace(/^\s*create\s+(?:unique\s+)?index\b(?!\s+concurrently)/i, '$& concurrently');
      if (sql !== step.sql) phases.move(step, { builds: [{ ...step, sql, concurrently: true }] });
    } else if (/^drop index \S+$/.test(step.sql)) {
      const drop: Operation = { kind: 'dropIndex', name: step.name, schema: step.schema, concurrently: true };
      // It may be the unique one that a new index replaces, unless it stands in the way of another step.
      const isAlone = plain.every((other) => indexes.some((each) => each === other));
      const isReplaced = indexes.some((other) => other.kind === 'createObject' && other.on === step.on);
      if (isAlone || !isReplaced) phases.move(step, isAlone ? { retirements: [drop] } : { first: [drop] });
    }
  }
  // What was dropped in the transaction is not left missing until its successor is built.
  const isDroppedAtOnce = (on: string | undefined): boolean =>
    indexes.some((step) => step.kind === 'dropObject' && step.on === on && !phases.isMoved(step));
  for (const step of indexes) {
    if (step.kind === 'createObject' && /^\s*create\s+unique/i.test(step.sql) && isDroppedAtOnce(step.on))
      phases.move(step, { transaction: [step] });
  }
}

/** A comment needs its subject, and forced row-level security would hide rows from a fill or a validation. */
function postponeObjects(plain: readonly Operation[], phases: Phases): void {
  const late = phases.steps(['fills', 'builds', 'swaps', 'constraints', 'validations']);
  const names = new Set(late.flatMap((step) => ('name' in step ? step.name : [])));
  const tables = new Set(
    late.flatMap((step) => ['table' in step ? step.table : [], 'principal' in step ? step.principal.name : []].flat()),
  );
  for (const step of plain) {
    if (step.kind !== 'createObject') continue;
    const isRemark =
      (step.type === 'comment' || step.type === 'setting') && namesIn(step.sql).some((name) => names.has(name));
    const isForce =
      step.type === 'row-level security' && step.name === 'forced' && !step.remade && tables.has(step.on ?? '');
    if (!isRemark && !isForce) continue;
    phases.move(step, { last: [{ ...step, remade: undefined }] });
    const drop = plain.find(
      (other): other is Operation<'dropObject'> => other.kind === 'dropObject' && remakeKey(other) === remakeKey(step),
    );
    if (drop) phases.move(drop, { transaction: [{ ...drop, remade: undefined }] });
  }
}
