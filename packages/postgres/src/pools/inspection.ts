import type { SessionOptions } from '../contracts/session-options';
import { ConfigurationError, ValueError } from '../errors/usage-errors';
import type { Connection } from '../protocol/connection';
import { control, type Request } from '../protocol/request';

const questions = `select current_setting('DateStyle') like 'ISO%', current_setting('extra_float_digits')::int > 0,
  pg_backend_pid(), (-1234.56)::money::text ~ '^-[$£]1,234[.]56$'`;

/**
 * Learns what stands behind a connection, and makes it print dates as ISO and floats in full. The codecs read any
 * `TimeZone` and `bytea_output`. A connection that has died is left for the request that follows to notice.
 */
export async function inspect(connection: Connection, options: SessionOptions): Promise<void> {
  const [isIso, isExact, processId, isPlainMoney] = (await connection.send(control(questions))).current?.rows[0] ?? [];
  if (isIso === undefined) return;
  // A pooler greets its clients with a process id of its own making.
  const { processID } = connection.client;
  connection.isBehindPooler ||= processID !== null && String(processID) !== processId;
  connection.hasPlainMoney = isPlainMoney === 't';
  if (isExact === 'f' && (options.prepare === false || connection.isBehindPooler)) {
    // Poolers carry DateStyle from one server connection to the next, but not this.
    throw new ConfigurationError(
      'The database has extra_float_digits below 1, so it would round floating-point values, and behind a pooler or ' +
        'with `prepare: false` Keelson cannot rely on a session setting. ' +
        'Run: alter role current_user set extra_float_digits = 1',
    );
  }
  if (isIso === 'f') await connection.send(control(`set DateStyle = 'ISO'`));
  if (isExact === 'f') await connection.send(control('set extra_float_digits = 3'));
  connection.isInspected = true;
}

/** Where the point groups thousands, Postgres would take '12.50' for 1,250 without a word. */
export function refuseMoney({ calls, wantsColumns }: Request): void {
  // Only `db.kysely` asks for columns, and what it sends is the user's to spell.
  if (wantsColumns || !calls.some(({ statement }) => /\$\d+::money\b/.test(statement.sql))) return;
  throw new ValueError(
    "A money value was not sent, because the server's lc_monetary spells amounts in a form that could be misread. " +
      'Change the column to numeric.',
  );
}
