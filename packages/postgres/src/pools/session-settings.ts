import { ConfigurationError } from '../errors/usage-errors';
import type { Connection } from '../protocol/connection';
import type { Exchange } from '../protocol/exchange';
import { callOf, Request } from '../protocol/request';
import { type Settings, setConfig } from '../settings/settings';

const readSettings = 'select n, pg_catalog.current_setting(n, true) from pg_catalog.jsonb_array_elements_text($1) n';

/**
 * Runs a statement that no transaction can hold, such as `create index concurrently`. Its settings are made the
 * session's for that long, and a connection on which they cannot be taken back is closed.
 */
export async function sendUnderSessionSettings(connection: Connection, request: Request): Promise<Exchange> {
  const { values } = request.settings as Settings;
  if (connection.isBehindPooler || !request.mayNameStatements) {
    throw new ConfigurationError(
      'This statement cannot run in a transaction, and behind a pooler only a transaction keeps settings from other ' +
        'clients. Run it on a context without `settings`, or on a direct connection with `prepare` on.',
    );
  }
  const limits = { timeout: request.timeout, intent: 'read' } as const;
  const reading = callOf(readSettings, [JSON.stringify([...values.keys()])]);
  const setting = await connection.send(new Request('statement', [reading, setConfig(values, 'session')], limits));
  if (setting.error) return setting;
  const before = new Map(setting.replies[0]?.rows as [name: string, value: string | null][]);
  request.settings = undefined;
  const exchange = await connection.send(request);
  // The role goes back first, since it may lack the right to set the others.
  const role = before.has('role') ? [setConfig(new Map([['role', before.get('role') ?? null]]), 'session')] : [];
  const { error } = await connection.send(new Request('statement', [...role, setConfig(before, 'session')], limits));
  if (error) connection.destroy(error);
  return exchange;
}
