import type { Tracer, TracerSpan } from '../contracts/tracer';
import type { DatabaseError } from '../errors/database-error';
import type { Address } from '../protocol/address';

// SpanKind.CLIENT and SpanStatusCode.ERROR.
const clientKind = 2;
const errorStatus = 2;

/** Starts a span by OpenTelemetry's conventions for database clients. */
export function startSpan(tracer: Tracer, sql: string, address: Address): TracerSpan {
  const operation = /^[\s(]*([a-z]+)/i.exec(sql)?.[1]?.toUpperCase();
  const attributes: Record<string, string | number> = {
    'db.system.name': 'postgresql',
    'db.namespace': address.database,
    'db.query.text': sql,
  };
  if (operation) attributes['db.operation.name'] = operation;
  if (address.host !== undefined) attributes['server.address'] = address.host;
  if (address.port !== undefined) attributes['server.port'] = address.port;
  return tracer.startSpan(operation ? `${operation} ${address.database}` : address.database, {
    kind: clientKind,
    attributes,
  });
}

/** Ends a span with the number of rows returned, or with the failure. */
export function endSpan(span: TracerSpan, returnedRows: number, error: Error | undefined): void {
  if (error) {
    const { sqlState } = error as DatabaseError;
    if (sqlState) span.setAttribute('db.response.status_code', sqlState);
    span.setAttribute('error.type', sqlState ?? error.name);
    span.setStatus({ code: errorStatus, message: error.message });
  } else {
    span.setAttribute('db.response.returned_rows', returnedRows);
  }
  span.end();
}
