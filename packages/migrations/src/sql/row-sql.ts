import { quoteIdentifier, quoteLiteral } from '@keelson/postgres';
import { quoteName, type SeedRow } from '@keelson/schema';
import { type Steps, tableOf } from '../operations/operation';

export function updateRows(step: Steps['updateRows']): string[] {
  const assignments = [
    ...Object.entries(step.values).map(
      ([name, value]) => `${quoteIdentifier(name)} = ${value === null ? 'null' : quoteLiteral(value)}`,
    ),
    ...(step.defaults ?? []).map((name) => `${quoteIdentifier(name)} = default`),
  ];
  if (assignments.length === 0) return [];
  return [`update ${quoteName(tableOf(step))} set ${assignments.join(', ')} where ${matching(step.where)}`];
}

/** One statement, so that the rows may refer to each other. */
export function deleteRows(step: Steps['deleteRows']): string[] {
  if (step.keys.length === 0) return [];
  return [`delete from ${quoteName(tableOf(step))} where ${step.keys.map(matching).join('\n  or ')}`];
}

function matching(row: SeedRow): string {
  return Object.entries(row)
    .map(([name, value]) => `${quoteIdentifier(name)} ${value === null ? 'is null' : `= ${quoteLiteral(value)}`}`)
    .join(' and ');
}
