import type { EntityType, Model, Placement, Property, TableMetadata } from '@keelson/model';
import { type ConstraintSubject, ConstraintViolationError, NotNullViolationError } from '@keelson/postgres';
import { describeKey } from './entity-types';
import { isInPartitionOf, isShareOf } from './partition-errors';

/** Tells a constraint violation in the model's terms. Any other error is given back as it is. */
export function nameConstraint(error: unknown, model: Model, sensitiveLogging: boolean): unknown {
  if (!(error instanceof ConstraintViolationError) || error.entityName !== undefined) return error;
  // Base types come first, so that an inherited constraint is named for the class that declares it.
  const types = [...model.entityTypes].sort((a, b) => a.properties.length - b.properties.length);
  for (const type of types) {
    const subject = subjectIn(type, error, model);
    if (subject === undefined) continue;
    const detail = sensitiveLogging && error.detail ? ` ${error.detail}` : '';
    return error.withSubject({ ...subject, message: subject.message + detail });
  }
  return error;
}

function subjectIn(type: EntityType, error: ConstraintViolationError, model: Model): ConstraintSubject | undefined {
  const { name } = type;
  const isTable = (table: TableMetadata): boolean =>
    (table.name === error.table && (table.schema ?? error.schema) === error.schema) ||
    isInPartitionOf(table, error, model);
  const isBroken = ({ placements }: { placements: readonly Placement[] }): boolean =>
    placements.some((placement) => placement.name === error.constraint && isTable(placement.table));
  const subject = (properties: readonly Property[], message: string): ConstraintSubject => ({
    entityName: name,
    members: properties.map(({ path }) => path),
    message: error.constraint === undefined ? message : `${message} The constraint is "${error.constraint}".`,
  });
  if (error instanceof NotNullViolationError) {
    const part = type.rowParts.find(({ table }) => isTable(table));
    const property = part?.properties.find(({ columnName }) => columnName === error.column);
    if (property === undefined) return undefined;
    return subject([property], `${property.displayName} has no value, but its column is not null. Give it one.`);
  }
  const unique = [...type.keys, ...type.indexes].find((each) => isBroken(each) || isShareOf(each, error, model));
  if (unique !== undefined) {
    return subject(
      unique.properties,
      `Another ${name} already has the same ${describeKey(unique)}, which must be unique. Change it, or use upsert().`,
    );
  }
  const foreignKey = type.foreignKeys.find(isBroken);
  if (foreignKey !== undefined) {
    const principal = foreignKey.principal.name;
    return subject(
      foreignKey.properties,
      `${describeKey(foreignKey)} would point at a row of ${principal} that does not exist. Give it one that does, or, to ` +
        `delete the ${principal}, first remove or move each ${name} of it, or choose another onDelete().`,
    );
  }
  const check = type.checkConstraints.find(isBroken);
  if (check === undefined) return undefined;
  const words = new Set(check.sql.replace(/'[^']*'/g, '').match(/"[^"]*"|[\p{L}\p{N}_$]+/gu));
  return subject(
    type.properties.filter(({ columnName }) => words.has(`"${columnName}"`) || words.has(columnName)),
    `One ${name} fails the check (${check.sql}). Change its values.`,
  );
}
