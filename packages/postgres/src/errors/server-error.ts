import {
  CheckViolationError,
  ConstraintViolationError,
  ForeignKeyViolationError,
  NotNullViolationError,
  UniqueViolationError,
} from './constraint-errors';
import { DatabaseError, TransactionConflictError } from './database-error';
import { missingExtensionAdvice } from './missing-extension';

/** An ErrorResponse as pg hands it over. */
export interface ServerError extends Error {
  readonly severity: string;
  readonly code: string;
  readonly detail?: string;
  readonly hint?: string;
  readonly schema?: string;
  readonly table?: string;
  readonly column?: string;
  readonly constraint?: string;
  /** The function of Postgres's that raised it. */
  readonly routine?: string;
}

const classes: Readonly<Record<string, typeof DatabaseError>> = {
  '23001': ForeignKeyViolationError,
  '23502': NotNullViolationError,
  '23503': ForeignKeyViolationError,
  '23505': UniqueViolationError,
  '23514': CheckViolationError,
  '23P01': ConstraintViolationError,
  '40001': TransactionConflictError,
  '40P01': TransactionConflictError,
};

/** Tells by shape, since the error may come from another copy of pg. */
export function isServerError(error: unknown): error is ServerError {
  const { severity, code } = (error ?? {}) as Partial<ServerError>;
  return typeof severity === 'string' && typeof code === 'string';
}

/** Keelson's error for one that Postgres sent. Unless `sensitive`, nothing reachable from it holds a row value. */
export function translateServerError(error: ServerError, sensitive: boolean, advice = ''): DatabaseError {
  const { code: sqlState, schema, table, column, constraint, detail, hint } = error;
  const fields = { sqlState, schema, table, column, constraint, hint };
  const ErrorClass = classes[sqlState] ?? DatabaseError;
  const remedy = advice || missingExtensionAdvice(error);
  if (!sensitive) return new ErrorClass(withoutValues(error) + remedy, fields);
  const message = detail === undefined ? error.message : `${error.message}: ${detail}`;
  return new ErrorClass(message + remedy, { ...fields, detail, cause: error });
}

function withoutValues({ code, message, detail }: ServerError): string {
  // These details name the objects that stand in the way of a change, and hold no values.
  if (detail !== undefined && (code === '2BP01' || (code === '0A000' && / depends on /.test(detail)))) {
    return `${message}: ${detail}`;
  }
  // The text of a `raise` is its author's own.
  if (code.startsWith('P0')) return message;
  // Data exceptions quote their input anywhere, and a value may hold quotes itself. Other errors put it last.
  const hidden = code.startsWith('22')
    ? message.replace(/["«»„“].*["«»“”]/s, '"…"').replace(/: .*/s, ': "…"')
    : message.replace(/: ["«»„“].*/s, ': "…"');
  return hidden === message ? message : `${hidden} (sensitiveLogging shows the value)`;
}
