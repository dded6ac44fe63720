import type { Operation } from '../operations/operation';
import { namesIn, topLevelStatements } from '../sql/sql-text';
import { factsOf } from './facts';
import { EMPTY_MODEL, type StoredModel } from './stored-model';

/** The names of what a migration's steps may have made beyond the model in its snapshot, and which is therefore no drift. */
export function handMadeNames(steps: readonly Operation[], snapshot: StoredModel = EMPTY_MODEL): string[] {
  const named = [...factsOf(snapshot).values()].filter(({ list }) => list !== 'rows');
  const modelled = new Set(named.map(({ value }) => (value as { name?: string }).name));
  const mentioned = steps.flatMap((step) => {
    if (step.kind !== 'sql') return /^(?:create|add)/.test(step.kind) && 'name' in step ? step.name : [];
    return topLevelStatements(step.sql)
      .filter((statement) => /^(?:create|alter)\b/i.test(statement))
      .flatMap(namesIn);
  });
  return mentioned.filter((name) => !modelled.has(name));
}
