import { quoteIdentifier, quoteLiteral } from '@keelson/postgres';
import {
  commentOnColumn,
  commentOnTable,
  createComments,
  createEnum,
  createSequence,
  createTable,
  doBlock,
  ensureExtension,
  ensureSchema,
  insertRows,
  type QualifiedName,
  quoteName,
} from '@keelson/schema';
import { type Operation, type OperationKind, type Steps, tableOf } from '../operations/operation';
import { alterColumn, alterTable, bracketed } from './alter-table';
import { fillColumn } from './batch-sql';
import { addColumn, setNotNull } from './column-sql';
import { addConstraintSql, createIndexSql, dropConstraint, dropIndex, renameConstraint } from './constraint-sql';
import { addIdentity, alterIdentity, catchUp, dropGenerator, freeSequenceNames } from './generator-sql';
import { addPartition, alterObject, createObject, detachPartition, dropObject } from './object-sql';
import { renameJsonKeys, replaceValues } from './replacement-sql';
import { deleteRows, updateRows } from './row-sql';
import { alterColumnType } from './type-change-sql';

const WRITERS: { readonly [Kind in OperationKind]: (step: Operation<Kind>) => string | string[] } = {
  ensureSchema: ({ name }) => ensureSchema(name),
  ensureExtension: ({ name, schema }) => ensureExtension(name, schema),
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
  fillColumn,
  dropNotNull: (step) => alterColumn(step, 'drop not null'),
  setDefault: (step) => alterColumn(step, `set default ${bracketed(step.sql)}`),
  dropDefault: (step) => alterColumn(step, 'drop default'),
  addIdentity,
  alterIdentity,
  dropIdentity: dropGenerator,
  dropExpression: (step) => alterColumn(step, 'drop expression'),

  addPrimaryKey: addConstraintSql,
  addUniqueConstraint: addConstraintSql,
  addForeignKey: addConstraintSql,
  addCheck: addConstraintSql,
  validateConstraint: (step) => alterTable(step, `validate constraint ${quoteIdentifier(step.name)}`),
  dropConstraint,
  renameConstraint,
  createIndex: createIndexSql,
  dropIndex,
  renameIndex: (step) => rename('index', step),

  insertRows: (step) => insertRows(tableOf(step), step.rows),
  updateRows,
  deleteRows,
  replaceValues,
  renameJsonKeys,

  createObject,
  alterObject,
  dropObject,
  addPartition,
  detachPartition,

  sql: ({ sql }) => sql,
};

/** The statements that carry out a step, without semicolons. */
export function operationSql<Kind extends OperationKind>(operation: Operation<Kind>): string[] {
  const write: (step: Operation<Kind>) => string | string[] = WRITERS[operation.kind];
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
