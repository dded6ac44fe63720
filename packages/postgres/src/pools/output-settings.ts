import type { SessionOptions } from '../contracts/session-options';
import { ConfigurationError } from '../errors/usage-errors';
import type { Connection } from '../protocol/connection';
import { control } from '../protocol/request';

const inspect = `select current_setting('DateStyle') like 'ISO%', current_setting('extra_float_digits')::int > 0`;

/**
 * Makes a connection print dates as ISO and floats in full, where the server's settings say otherwise. The codecs
 * read any `TimeZone` and `bytea_output`. A connection that has died is left for the request that follows to notice.
 */
export async function ensureOutputSettings(connection: Connection, options: SessionOptions): Promise<void> {
  const request = control(inspect);
  request.timeout = options.timeout;
  const [isIso, isExact] = (await connection.send(request)).rows[0] ?? [];
  if (isExact === 'f' && options.prepare === false) {
    // Poolers carry DateStyle from one server connection to the next, but not this.
    throw new ConfigurationError(
      'The database has extra_float_digits below 1, so it would round floating-point values, and with ' +
        '`prepare: false` Keelson cannot rely on a session setting. Run: alter role current_user set extra_float_digits = 1',
    );
  }
  if (isIso === 'f') await connection.send(control(`set DateStyle = 'ISO'`));
  if (isExact === 'f') await connection.send(control('set extra_float_digits = 3'));
  connection.hasOutputSettings = isIso !== undefined;
}
