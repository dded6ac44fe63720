import { quoteIdentifier, quoteLiteral } from '@keelson/postgres';
import {
  addConstraint,
  catchUpSequence,
  checkDefinition,
  commentOnColumn,
  commentOnTable,
  createComments,
  createEnum,
  createIndex,
  createSequence,
  createTable,
  doBlock,
  ensureExtension,
  ensureSchema,
  foreignKeyDefinition,
  insertRows,
  primaryKeyDefinition,
  type QualifiedName,
  quoteName,
  uniqueConstraintDefinition,
} from '@keelson/schema';
import { type Operation, type OperationKind, type Steps, tableOf } from '../operations/operation';
import { addColumn, alterColumn, alterColumnType, alterTable, bracketed, setNotNull } from './column-sql';
import { deleteRows, renameJsonKeys, replaceValues, updateRows } from './row-sql';

const WRITERS: { readonly [Kind in OperationKind]: (step: Steps[Kind]) => string | string[] } = {
  ensureSchema: ({ name }) => ensureSchema(name),
  ensureExtension: ({ name }) => ensureExtension(name),
  dropExtension: ({ name }) => `drop extension if exists ${quoteIdentifier(name)}`,

  createEnum,
  dropEnum: (step) => `drop type ${quoteName(step)}`,
  renameEnum: (step) => rename('type', step),
  moveEnum: (step) => move('type', step),
  addEnumLabel: ({ label, before, ...type }) =>
    `alter type ${quoteName(type)} add value ${quoteLiteral(label)}${before === undefined ? '' : ` before ${quoteLiteral(before)}`}`,
  renameEnumLabel: ({ label, to, ...type }) =>
    `alter type ${quoteName(type)} rename value ${quoteLiteral(label)} to ${quoteLiteral(to)}`,

  createSequence,
  alterSequence,
  dropSequence: (step) => `drop sequence ${quoteName(step)}`,
  renameSequence: (step) => rename('sequence', step),
  moveSequence: (step) => move('sequence', step),
  catchUpSequence: catchUp,

  createTable(step) {
    const table = { uniqueConstraints: [], checks: [], ...step, foreignKeys: [], indexes: [], rows: [] };
    return [createTable(table), ...createComments(table)];
  },
  dropTable: (step) => `drop table ${quoteName(step)}`,
  renameTable: (step) => rename('table', step),
  moveTable: (step) => [freeSequenceNames(step), move('table', step)],
  setComment: ({ column, comment, ...step }) =>
    column === undefined
      ? commentOnTable(tableOf(step), comment ?? undefined)
      : commentOnColumn(tableOf(step), column, comment ?? undefined),

  addColumn,
  dropColumn: (step) => alterTable(step, `drop column ${quoteIdentifier(step.name)}`),
  renameColumn: (step) =>
    alterTable(step, `rename column ${quoteIdentifier(step.name)} to ${quoteIdentifier(step.to)}`),
  alterColumnType,
  setNotNull,
  dropNotNull: (step) => alterColumn(step, 'drop not null'),
  setDefault: (step) => alterColumn(step, `set default ${bracketed(step.sql)}`),
  dropDefault: (step) => alterColumn(step, 'drop default'),
  addIdentity: (step) => [alterColumn(step, `add ${generated(step.identity)} as identity`), ...catchUp(step)],
  alterIdentity: (step) => alterColumn(step, `set ${generated(step.identity)}`),
  dropIdentity: (step) => alterColumn(step, 'drop identity'),
  dropExpression: (step) => alterColumn(step, 'drop expression'),

  addPrimaryKey: (step) => addConstraint(tableOf(step), primaryKeyDefinition(step)),
  addUniqueConstraint: (step) => addConstraint(tableOf(step), uniqueConstraintDefinition(step)),
  addForeignKey: (step) => addConstraint(tableOf(step), foreignKeyDefinition(step)),
  addCheck: (step) => addConstraint(tableOf(step), checkDefinition(step)),
  dropConstraint: (step) => alterTable(step, `drop constraint ${quoteIdentifier(step.name)}`),
  renameConstraint: (step) =>
    alterTable(step, `rename constraint ${quoteIdentifier(step.name)} to ${quoteIdentifier(step.to)}`),
  // An interrupted concurrent build leaves an invalid index behind, which the next attempt must clear away.
  createIndex: (step) => [...(step.concurrently ? [dropIndex(step)] : []), createIndex(tableOf(step), step, step)],
  dropIndex,
  renameIndex: (step) => rename('index', step),

  insertRows: (step) => insertRows(tableOf(step), step.rows),
  updateRows,
  deleteRows,
  replaceValues,
  renameJsonKeys,

  sql: ({ sql }) => sql,
};

/** The statements that carry out a step, without semicolons. */
export function operationSql<Kind extends OperationKind>(operation: Operation<Kind>): string[] {
  const write: (step: Steps[Kind]) => string | string[] = WRITERS[operation.kind];
  return [write(operation)].flat();
}

function rename(what: string, step: QualifiedName & { readonly to: string }): string {
  return `alter ${what} ${quoteName(step)} rename to ${quoteIdentifier(step.to)}`;
}

function move(what: string, step: QualifiedName & { readonly toSchema?: string }): string {
  const head = `alter ${what} ${quoteName(step)} set schema `;
  if (step.toSchema !== undefined) return `${head}${quoteIdentifier(step.toSchema)}`;
  return doBlock(`begin\n  execute ${quoteLiteral(head)} || quote_ident(current_schema());\nend`);
}

/** An identity's sequence moves with its table, under a name that Postgres chose and that may be taken there. */
function freeSequenceNames(step: Steps['moveTable']): string {
  const target = step.toSchema === undefined ? 'current_schema()' : quoteLiteral(step.toSchema);
  return doBlock(`declare
  own record;
begin
  for own in select c.oid, c.relname from pg_catalog.pg_depend d join pg_catalog.pg_class c on c.oid = d.objid
    where d.refobjid = ${quoteLiteral(quoteName(step))}::regclass and d.deptype in ('a', 'i') and c.relkind = 'S'
      and to_regclass(format('%I.%I', ${target}, c.relname)) <> c.oid
  loop
    execute format('alter sequence %s rename to %I', own.oid::regclass, left(own.relname, 12) || '_' || own.oid || '_seq');
  end loop;
end`);
}

function generated(identity: 'byDefault' | 'always'): string {
  return identity === 'always' ? 'generated always' : 'generated by default';
}

function dropIndex(step: Steps['dropIndex']): string {
  return `drop index ${step.concurrently ? 'concurrently if exists ' : ''}${quoteName(step)}`;
}

function catchUp({ name, defaultSql, ...step }: Steps['catchUpSequence']): string[] {
  const source = defaultSql === undefined ? { identity: 'byDefault' as const } : { defaultSql };
  return [catchUpSequence(tableOf(step), { name, type: 'bigint', ...source }) ?? []].flat();
}

function alterSequence(step: Steps['alterSequence']): string {
  const name = quoteName(step);
  const alter = [
    `alter sequence ${name} as ${step.type} start with ${step.start} increment by ${step.increment}`,
    step.min === undefined ? 'no minvalue' : `minvalue ${step.min}`,
    step.max === undefined ? 'no maxvalue' : `maxvalue ${step.max}`,
    step.cycle ? 'cycle' : 'no cycle',
  ].join(' ');
  return doBlock(`begin
  if (select not is_called and last_value = seqstart
      from ${name}, pg_catalog.pg_sequence where seqrelid = ${quoteLiteral(name)}::regclass) then
    ${alter} restart;
  else
    ${alter};
  end if;
end`);
}
