import { describeObject, qualifiedName } from '@keelson/schema';
import { type ObjectStep, remakeKey } from './object-steps';
import { displayName, type Operation, standsAlone } from './operation';

const DESTRUCTIVE = /\bdrop\s+(?:table|sequence|column)\b|\bcascade\s*$|\b(?:truncate|delete\s+from)\b/i;

function describe({ type, name, schema, on, arguments: list }: ObjectStep): string {
  return describeObject({
    type,
    name,
    arguments: list,
    ...(on === undefined ? { schema } : { on: qualifiedName(on, schema) }),
  });
}

/** What a step on an object or a partition destroys or puts out of reach. */
export function objectLossOf(step: Operation): string[] {
  if (step.kind === 'detachPartition' && !step.moved) {
    return [
      `Partition ${displayName(step)} is detached. Its rows leave ${displayName(step.of)}, and stay in a table of its own.`,
    ];
  }
  return step.kind === 'dropObject' && DESTRUCTIVE.test(step.sql) && step.type !== 'comment'
    ? [`The ${describe(step)} is dropped, with whatever data its SQL removes.`]
    : [];
}

/** What takes long under a lock, or opens a table. `created` has the display names of the new tables and views. */
export function objectWarningOf(step: Operation, created: ReadonlySet<string>, all: readonly Operation[]): string[] {
  if (step.kind !== 'createObject' && step.kind !== 'dropObject') return [];
  const table = displayName({ name: step.on ?? step.name, schema: step.schema });
  if (step.kind === 'dropObject') return step.remade ? [] : dropWarningOf(step, table, all);
  if (step.type === 'materialized view' && step.remade)
    return [`The ${describe(step)} is made anew, which runs its query.`];
  const isBuilt =
    (step.type === 'index' || step.type === 'constraint') && !created.has(table) && !/\bnot valid\s*$/i.test(step.sql);
  return isBuilt ? [`Building ${step.name} reads all of ${table}, and blocks writes to it meanwhile.`] : [];
}

function dropWarningOf(step: ObjectStep, table: string, all: readonly Operation[]): string[] {
  const { type, name, on } = step;
  const isBack = all.some((other) => other.kind === 'createObject' && other.type === type && other.name === name);
  if (type === 'row-level security') {
    const isRenamed = all.some(
      (other) => (other.kind === 'renameTable' || other.kind === 'moveTable') && other.name === on,
    );
    return isBack && isRenamed ? [] : [`Row-level security on ${table} is no longer ${name}.`];
  }
  return isBack && (type === 'function' || type === 'procedure')
    ? [
        `The ${describe(step)} gives way to one with other arguments, which starts with the default rights. Repeat any grant or revoke.`,
      ]
    : [];
}

/** Between the two steps that make an object anew it is missing, which no other connection may see. */
export function splitRemake(steps: readonly Operation[]): string | undefined {
  const missing = new Map<string, ObjectStep>();
  for (const step of steps) {
    if (step.kind === 'dropObject' && step.remade) missing.set(remakeKey(step), step);
    if (step.kind === 'createObject') missing.delete(remakeKey(step));
    const [first] = missing.values();
    if (first && standsAlone(step)) {
      return `A step runs outside the transaction while the ${describe(first)} is dropped, so other connections would find it missing. Move that step after the createObject, or before the dropObject.`;
    }
  }
  return undefined;
}
