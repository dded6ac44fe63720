import { quoteIdentifier, quoteLiteral } from '@keelson/postgres';
import { doBlock, quoteName } from '@keelson/schema';
import { type Operation, standsAlone, tableOf, writesRows } from '../operations/operation';
import { namesIn, topLevelStatements } from '../sql/sql-text';

/**
 * Takes a step's locks at the start of its transaction. A step that keeps failing may be waiting for writers who in turn
 * wait for rows that earlier steps changed, and then no number of attempts would get through.
 */
export function lockEarlySql(step: Operation): string | undefined {
  if (standsAlone(step) || writesRows(step)) return undefined;
  const statements = step.kind === 'sql' ? topLevelStatements(step.sql) : [];
  const changes = statements.flatMap(
    (sql) => /^(?:alter table|create .*?\bindex\b.*?\bon) (?:if exists )?(?:only )?(.*)/is.exec(sql)?.[1] ?? [],
  );
  const tables = [
    ...('table' in step ? [quoteName(tableOf(step))] : []),
    ...('principal' in step ? [quoteName(step.principal)] : []),
    ...changes
      .map(namesIn)
      .map(([first = '', dot, second = '']) =>
        dot === '.' ? quoteName({ schema: first, name: second }) : quoteIdentifier(first),
      ),
  ];
  if (tables.length === 0) return undefined;
  const sparesReaders = step.kind === 'addForeignKey' || step.kind === 'createIndex';
  return doBlock(`declare
  wanted regclass;
begin
  for wanted in select to_regclass(name) from unnest(array[${tables.map(quoteLiteral).join(', ')}]) name where to_regclass(name) is not null loop
    execute format('lock table %s in ${sparesReaders ? 'share row exclusive' : 'access exclusive'} mode', wanted);
  end loop;
end`);
}
