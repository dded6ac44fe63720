import type { Operation } from '../operations/operation';
import { namesIn, topLevelStatements } from './sql-text';

/** The names of what the steps may make. For hand-written SQL, that is every name in a `create` or an `alter`. */
export function namesMadeBy(steps: readonly Operation[]): string[] {
  return steps.flatMap((step) => {
    if (step.kind !== 'sql') return /^(?:create|add|detach)/.test(step.kind) && 'name' in step ? step.name : [];
    return topLevelStatements(step.sql)
      .filter((statement) => /^(?:create|alter)\b/i.test(statement))
      .flatMap(namesIn);
  });
}
