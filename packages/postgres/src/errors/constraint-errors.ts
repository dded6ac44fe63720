import { DatabaseError, type DatabaseErrorFields } from './database-error';

/** A constraint in the model's terms. */
export interface ConstraintSubject {
  readonly entityName: string;
  readonly members: readonly string[];
  readonly message: string;
}

/** A write broke a constraint. Thrown as it is for an exclusion constraint, and as a subclass for the others. */
export class ConstraintViolationError extends DatabaseError {
  override readonly code: string = 'KEELSON_CONSTRAINT_VIOLATION';
  override readonly name: string = 'ConstraintViolationError';
  /** The class whose constraint it is, where the model knows the constraint. */
  readonly entityName: string | undefined = undefined;
  /** The members that the constraint covers. */
  readonly members: readonly string[] = [];

  /**
   * The same failure, told in the model's terms.
   * @internal
   */
  withSubject({ entityName, members, message }: ConstraintSubject): this {
    const { sqlState, schema, table, column, constraint, detail, hint, cause } = this;
    const SameClass = this.constructor as new (message: string, fields: DatabaseErrorFields) => this;
    const named = new SameClass(message, { sqlState, schema, table, column, constraint, detail, hint, cause });
    return Object.assign(named, { entityName, members });
  }
}

/** A key or unique index already has these values. */
export class UniqueViolationError extends ConstraintViolationError {
  override readonly code: string = 'KEELSON_UNIQUE_VIOLATION';
  override readonly name: string = 'UniqueViolationError';
}

/** A row refers to one that does not exist, or a row that others refer to was deleted. */
export class ForeignKeyViolationError extends ConstraintViolationError {
  override readonly code: string = 'KEELSON_FOREIGN_KEY_VIOLATION';
  override readonly name: string = 'ForeignKeyViolationError';
}

/** A row fails a check constraint. */
export class CheckViolationError extends ConstraintViolationError {
  override readonly code: string = 'KEELSON_CHECK_VIOLATION';
  override readonly name: string = 'CheckViolationError';
}

/** A `not null` column was given no value. */
export class NotNullViolationError extends ConstraintViolationError {
  override readonly code: string = 'KEELSON_NOT_NULL_VIOLATION';
  override readonly name: string = 'NotNullViolationError';
}
