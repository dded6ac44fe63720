import { execFileSync } from 'node:child_process';
import { appendFile, chmod, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { type ConnectionSource, openSession, StatementTimeoutError } from '@keelson/postgres';
import { scalar } from '../support/database';
import { describeOnOwnServer } from '../support/servers';

describeOnOwnServer(
  'TLS',
  (server) => {
    const certificate = () => join(server().dataFolder, 'server.crt');
    const verifying = () => `${server().url}?sslmode=verify-full&sslrootcert=${encodeURIComponent(certificate())}`;
    const usesTls = (connection: ConnectionSource) =>
      scalar(openSession({ connection }), 'select ssl from pg_stat_ssl where pid = pg_backend_pid()');

    beforeAll(async () => {
      const key = join(server().dataFolder, 'server.key');
      const subject = ['-subj', '/CN=test', '-addext', 'subjectAltName=IP:127.0.0.1'];
      const files = ['-keyout', key, '-out', certificate()];
      execFileSync('openssl', ['req', '-x509', '-nodes', '-newkey', 'rsa:2048', ...subject, ...files], {
        stdio: 'pipe',
      });
      await chmod(key, 0o600);
      await Promise.all([key, certificate()].map((path) => server().handOver(path)));
      await appendFile(join(server().dataFolder, 'postgresql.conf'), 'ssl = on\n');
      await server().stop();
      await server().start();
    });

    test('sslmode in the URL and ssl in the options both reach pg', async () => {
      const ca = await readFile(certificate());
      expect(await usesTls(server().url)).toBe('f');
      expect(await usesTls(verifying())).toBe('t');
      expect(await usesTls({ connectionString: server().url, ssl: { ca } })).toBe('t');
    });

    test('a certificate that is not trusted is refused', async () => {
      await expect(usesTls(`${server().url}?sslmode=verify-full`)).rejects.toThrow(/Could not connect.*self.signed/);
    });

    test('cancelling, and creating a database, work over it', async () => {
      const session = openSession({ connection: verifying().replace('/postgres?', '/another?') });
      expect(await session.createDatabase()).toBe(true);
      const pid = await scalar(session, 'select pg_backend_pid()');
      await expect(session.execute('select pg_sleep(50)', [], { timeout: 20 })).rejects.toThrow(StatementTimeoutError);
      expect(await scalar(session, 'select pg_backend_pid()')).toBe(pid);
    });
  },
  'openssl',
);
