import { Client } from 'pg';
import { globalSetup } from '../../src';
import { installedBinaries } from '../../src/server/installed-binaries';
import { findPostgresPackage } from '../../src/server/packaged-binaries';
import { serverAccount } from '../../src/server/server-account';

/** Starts the run's server, and notes what it has, since a suite must know that before it is collected. */
export default async function setUp(): Promise<void> {
  await globalSetup();
  const client = new Client(process.env.KEELSON_TEST_SERVER);
  await client.connect();
  const { rows } = await client
    .query(`select current_setting('server_version_num')::int / 10000 as version,
      array(select name::text from pg_available_extensions) as extensions`)
    .finally(() => client.end());
  const installed = await installedBinaries(await serverAccount());
  const canStartServer = Boolean(process.env.KEELSON_POSTGRES_BIN || installed[0] || findPostgresPackage());
  process.env.KEELSON_TEST_FEATURES = JSON.stringify({ ...rows[0], canStartServer });
}
