import { quoteIdentifier } from '@keelson/postgres';
import { quoteName } from '@keelson/schema';
import { type InTable, type OnTable, tableOf } from '../operations/operation';

export function alterTable(step: OnTable, action: string): string {
  return `alter table ${quoteName(tableOf(step))} ${action}`;
}

export function alterColumn(step: InTable, action: string): string {
  return alterTable(step, `alter column ${quoteIdentifier(step.name)} ${action}`);
}

/** The user's own SQL, in brackets that a trailing comment cannot swallow. */
export function bracketed(expression: string): string {
  return expression.includes('--') ? `(${expression}\n)` : `(${expression})`;
}
