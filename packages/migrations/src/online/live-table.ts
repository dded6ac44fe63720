import { createHash } from 'node:crypto';
import { nameKey, type QualifiedName, type TableSchema } from '@keelson/schema';
import { type Operation, tableOf } from '../operations/operation';

export type Build = Operation<'createIndex' | 'addPrimaryKey' | 'addUniqueConstraint'>;

/** An index or key that the migration drops. */
export interface Retired {
  readonly step: Operation<'dropIndex' | 'dropConstraint'>;
  readonly columns: readonly string[];
  readonly isUnique: boolean;
}

/** A table that is there before the migration and after it, and so may be in use, with the steps that work on it. */
export class LiveTable {
  /** The steps that name the table by its new name. */
  readonly steps: readonly Operation[];
  readonly builds: readonly Build[];
  readonly retired: readonly Retired[];
  readonly droppedChecks: readonly string[];
  readonly dropsForeignKey: boolean;
  readonly isPartitioned: boolean;

  constructor(
    readonly from: TableSchema,
    readonly to: TableSchema,
    all: readonly Operation[],
  ) {
    const drops = all.filter((step): step is Retired['step'] =>
      step.kind === 'dropIndex' ? step.schema === from.schema : step.kind === 'dropConstraint' && isOn(step, from),
    );
    const isDropped = ({ name }: { name: string }): boolean =>
      drops.some((step) => step.name === name && step.kind === 'dropConstraint');
    this.steps = all.filter((step) => isOn(step, to));
    this.builds = this.steps.filter(isBuild);
    this.retired = drops.flatMap((step): Retired[] => {
      const keys = [from.primaryKey ?? [], from.uniqueConstraints].flat();
      const key = step.kind === 'dropConstraint' && keys.find(({ name }) => name === step.name);
      const index = step.kind === 'dropIndex' && from.indexes.find(({ name }) => name === step.name);
      if (index) return [{ step, columns: index.columns.map(({ name }) => name), isUnique: index.unique === true }];
      return key ? [{ step, columns: key.columns, isUnique: true }] : [];
    });
    this.droppedChecks = from.checks.filter(isDropped).map(({ name }) => name);
    this.dropsForeignKey = from.foreignKeys.some(isDropped);
    this.isPartitioned = to.partitionBy !== undefined;
  }

  /** What takes the place of an index or key that is dropped. It holds only where no column is renamed. */
  heirOf({ step, columns }: Retired): Build | undefined {
    return (
      this.builds.find((build) => isSameSet(columnsOf(build), columns)) ??
      this.builds.find(({ name }) => name === step.name)
    );
  }
}

export function isOn(step: Operation, table: QualifiedName): boolean {
  return 'table' in step && nameKey(tableOf(step)) === nameKey(table);
}

export function isBuild(step: Operation): step is Build {
  return step.kind === 'createIndex' || step.kind === 'addPrimaryKey' || step.kind === 'addUniqueConstraint';
}

export function isUnique(build: Build): boolean {
  return build.kind !== 'createIndex' || build.unique === true;
}

export function columnsOf({ columns }: Build): string[] {
  return columns.map((column) => (typeof column === 'string' ? column : column.name));
}

export function isSameSet(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((name) => b.includes(name));
}

/** A name for something that lasts only while the migration runs. The hash comes early, since Postgres cuts long names. */
export function interimName(purpose: string, table: string, name: string): string {
  return `${purpose}_${createHash('sha256').update(`${table}\0${name}`).digest('hex').slice(0, 6)}_${name}`;
}
