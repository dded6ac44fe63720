import type { ExecuteOptions, OperationOptions } from '@keelson/postgres';
import type { QueryDefinition } from '../definition/query-definition';
import { QueryError } from '../errors/query-error';

const commonOptions = ['signal', 'timeout'];

/** An unknown option is refused, since it is most likely a filter, which must never be dropped. */
export function checkOptions(operator: string, options: unknown, own: readonly string[] = []): void {
  if (options === undefined) return;
  const isObject = typeof options === 'object' && options !== null && !Array.isArray(options);
  const known = [...own, ...commonOptions];
  const unknown = isObject ? Object.keys(options).find((name) => !known.includes(name)) : undefined;
  if (isObject && unknown === undefined) return;
  throw new QueryError(
    'invalidValue',
    `${operator}() ${isObject ? `has no option '${unknown}'` : 'takes its options in an object'}. ` +
      `Its options are ${known.join(', ')}; a filter goes in where().`,
  );
}

const readOnly: ExecuteOptions = { intent: 'read' };

export function readOptions({ services, settings }: QueryDefinition, options?: OperationOptions): ExecuteOptions {
  if (settings.lock && !services.session.inTransaction) {
    throw new QueryError(
      'unsupported',
      'forUpdate() was used outside a transaction, where the lock would end at once. Run the query in db.transaction().',
    );
  }
  const intent = settings.lock ? 'write' : settings.mayUseReplica ? 'replicaRead' : 'read';
  if (!options && intent === 'read') return readOnly;
  return { intent, signal: options?.signal, timeout: options?.timeout };
}
