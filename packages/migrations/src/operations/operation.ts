import type { QualifiedName } from '@keelson/schema';
import type { MigrationSteps, OnTable } from './migration-steps';

export type { ColumnDefinition, Fill, InTable, MigrationBuilder, OnTable } from './migration-steps';

/** The argument of each step, by the step's name. */
export type Steps = { readonly [Kind in keyof MigrationSteps]: Parameters<MigrationSteps[Kind]>[0] } & {
  readonly sql: { readonly sql: string; readonly transaction?: boolean };
};

export type OperationKind = keyof Steps;

/** A recorded step, as plain data. Checksums are made of these, so a field's name and meaning never change. */
export type Operation<Kind extends OperationKind = OperationKind> = {
  [Each in Kind]: { readonly kind: Each } & Steps[Each];
}[Kind];

/** The table that a step works on, as a name. */
export function tableOf({ table, schema }: OnTable): QualifiedName {
  return { name: table, schema };
}

/** A table's name, as a step takes it. */
export function onTable({ name, schema }: QualifiedName): OnTable {
  return { table: name, schema };
}

/** A name as messages show it. */
export function displayName({ name, schema }: QualifiedName): string {
  return schema === undefined ? name : `${schema}.${name}`;
}

/** Whether the step shares its transaction with no other, since that would hold its locks too long or is not allowed. */
export function standsAlone(step: Operation): boolean {
  if (step.kind === 'sql') return step.transaction === false;
  return (
    step.kind === 'validateConstraint' ||
    step.kind === 'fillColumn' ||
    ('concurrently' in step && step.concurrently === true)
  );
}

/** Whether the step changes a table's rows, and nothing else. */
export function writesRows({ kind }: Operation): boolean {
  return ['insertRows', 'updateRows', 'deleteRows', 'replaceValues', 'renameJsonKeys'].includes(kind);
}

/** A few words that point to a step in its file. */
export function describeOperation(operation: Operation): string {
  if (operation.kind === 'sql') return 'sql';
  const subject = ['table' in operation && operation.table, 'name' in operation && operation.name];
  return `${operation.kind} ${subject.filter(Boolean).join('.')}`;
}
