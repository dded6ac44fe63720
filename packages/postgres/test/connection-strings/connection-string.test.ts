// biome-ignore-all lint/suspicious/noTemplateCurlyInString: placeholders are what is tested
import { createTestDatabase } from 'keelson/testing';
import { closePools, openSession } from '../../src';
import { readConnectionString } from '../../src/connection-strings/connection-string';

test.each<[string, object]>([
  [
    'Host=db;Port=6432;Database=shop;Username=app;Password=p w',
    { host: 'db', port: 6432, database: 'shop', user: 'app', password: 'p w' },
  ],
  [
    ' Server = db:6432 ; User Id=app; PWD="a;""b" ;Pooling=true;;\n',
    { host: 'db', port: 6432, user: 'app', password: 'a;"b' },
  ],
  ['host=db;database=shop', { host: 'db', database: 'shop' }],
  ['password=x;host=db', { host: 'db', password: 'x' }],
  ['Host=[::1]:5433;Maximum Pool Size=3;Timeout=2', { host: '::1', port: 5433, max: 3, connectionTimeoutMillis: 2000 }],
  [
    'Host=db;Search Path=app, public;SSL Mode=Disable',
    { host: 'db', options: '-c search_path=app,\\ public', ssl: false },
  ],
  ["host = db dbname='my shop' password='it\\'s;a=b'", { host: 'db', database: 'my shop', password: "it's;a=b" }],
  ['host=/run/postgresql password=a;${b} user=app', { host: '/run/postgresql', password: 'a;${b}', user: 'app' }],
  [' postgres://app:${x}@db/caf%C3%A9\r\n', { connectionString: 'postgres://app:${x}@db/caf%C3%A9' }],
])('%j is read', (text, config) => {
  expect(readConnectionString(text)).toEqual(config);
});

test.each([
  ['Host=db;SSL Mode=Require', false, false],
  ['Host=db;SSL Mode=Require;Trust Server Certificate=false', true, true],
  ['host=db sslmode=verify-ca', true, false],
  ['Host=db;SslMode=VerifyFull', true, true],
  ['host=db sslrootcert=system', true, true],
])('%s checks the certificate: %s, and its name: %s', (text, checksCertificate, checksName) => {
  const ssl = readConnectionString(text)!.ssl as { rejectUnauthorized: boolean };
  expect([ssl.rejectUnauthorized, !('checkServerIdentity' in ssl)]).toEqual([checksCertificate, checksName]);
});

test.each<[string, RegExp]>([
  ['postgres://app:hunter2@db/${DB_NAME}', /still holds \$\{DB_NAME\}/],
  ['postgres://app:hunter2@$DB_HOST:5432/shop', /still holds \$DB_HOST/],
  ['${{Postgres.URL}}', /still holds/],
  ['Host=db;Database=%SHOP%;Password=hunter2', /still holds %SHOP%/],
  ['Host=db;Databse=shop;Password=hunter2', /unknown setting 'Databse'. Did you mean 'database'/],
  ['Host=db;Password=x;hunter2=y', /put the password in quotes/],
  ['Host=db;Password="hunter2', /quote that is not closed/],
  ['Host=db;Database=;Password=hunter2', /Database is empty/],
  ['host=db dbname= password=hunter2', /dbname is empty/],
  ['Host=a,b', /several hosts/],
  ['host=db port=x', /port .* whole number/],
  ['host=db sslmode=yes', /SSL mode/],
])('%j is refused without showing the password', (text, message) => {
  expect(() => readConnectionString(text)).toThrow(message);
  expect(() => readConnectionString(text)).not.toThrow(/hunter2/);
});

test('a parameter that has no effect is warned of, once', () => {
  const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
  for (let time = 0; time < 2; time++) readConnectionString('postgres://db/shop?currentSchema=app&sslmode=disable');
  expect(warn.mock.calls).toEqual([
    [expect.stringMatching(/'currentSchema' has no effect.*search_path/), expect.anything()],
  ]);
  warn.mockRestore();
});

test('each form reaches the database that it names', async () => {
  const database = await createTestDatabase();
  const { hostname, port, username, password, pathname } = new URL(database.url);
  const name = pathname.slice(1);
  try {
    for (const connection of [
      `Host=${hostname};Port=${port};Database=${name};Username=${username};Password=${password};Search Path=a, b`,
      `host=${hostname} port=${port} dbname=${name} user=${username} password='${password}' options='-c search_path=a,\\\\ b'`,
      ` ${database.url}?options=-c%20search_path%3Da,%5C%20b \n`,
    ]) {
      const { rows } = await openSession({ connection }).execute(
        `select current_database(), current_setting('search_path')`,
      );
      expect(rows).toEqual([[name, 'a, b']]);
    }
  } finally {
    await closePools();
    await database.drop();
  }
});
