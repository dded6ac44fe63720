import { readFileSync } from 'node:fs';
import { didYouMean } from '@keelson/model';
import type { PoolConfig } from 'pg';
import { ConfigurationError } from '../errors/usage-errors';
import type { KeywordString } from './keyword-pairs';
import { HARMLESS, plainKeyword, type Setting, SPELLINGS, WITHOUT_EFFECT } from './keywords';
import { refusePlaceholder, warnOfIgnored } from './mistakes';

type Settings = Partial<Record<Setting, string>>;

const SETTINGS = new Map<string, Setting>(
  Object.entries(SPELLINGS).flatMap(([setting, spellings]) =>
    spellings.map((each) => [each, setting as Setting] as const),
  ),
);

/** pg's options for a string in .NET's or libpq's form. */
export function keywordConfig({ dialect, pairs }: KeywordString): PoolConfig {
  const settings = settingsOf(pairs);
  const named = settings.host ?? settings.hostAddress;
  if (named?.includes(',')) {
    throw new ConfigurationError(
      'The connection string names several hosts. Name the primary, and give the others as `replicas`.',
    );
  }
  const [, bracketed, plain, ownPort] =
    (dialect === 'npgsql' && /^(?:\[(.+)\]|([^:/]+))(?::(\d+))?$/.exec(named ?? '')) || [];
  const config: PoolConfig = {
    host: settings.hostAddress ?? bracketed ?? plain ?? named,
    port: wholeNumber('port', ownPort ?? settings.port),
    database: settings.database,
    user: settings.user,
    password: settings.password,
    application_name: settings.applicationName,
    fallback_application_name: settings.fallbackName,
    options: startupOptions(settings),
    connectionTimeoutMillis: wholeNumber('timeout', settings.connectTimeout, 1000),
    idleTimeoutMillis: wholeNumber('idle lifetime', settings.idleLifetime, 1000),
    max: wholeNumber('pool size', settings.poolSize),
    ssl: tlsOf(settings),
    ...{ sslnegotiation: settings.sslNegotiation?.toLowerCase() as undefined },
  };
  return Object.fromEntries(Object.entries(config).filter(([, value]) => value !== undefined));
}

function settingsOf(pairs: KeywordString['pairs']): Settings {
  const settings: Settings = {};
  let followsPassword = false;
  for (const [keyword, value] of pairs) {
    const plain = plainKeyword(keyword);
    const setting = SETTINGS.get(plain);
    if (setting === undefined && WITHOUT_EFFECT.has(plain)) {
      if (!/^(?:disable|prefer|any|false)$/i.test(value)) warnOfIgnored(keyword);
    } else if (setting === undefined && !HARMLESS.has(plain)) {
      throw new ConfigurationError(
        followsPassword
          ? 'The connection string has an unknown setting after the password. If that is part of the password, put the password in quotes.'
          : `The connection string has the unknown setting '${keyword}'.${didYouMean(plain, [...SETTINGS.keys()])}`,
      );
    }
    followsPassword = setting === 'password' || setting === 'keyPassword';
    if (setting === undefined) continue;
    if (!followsPassword) refusePlaceholder(value);
    // An unset variable leaves these empty, and pg's defaults would then lead to some other database.
    if ((setting === 'host' || setting === 'database') && /^$|^\w+=|\s\w+=/.test(value)) {
      throw new ConfigurationError(`In the connection string, ${keyword} is empty, or runs into the next setting.`);
    }
    if (value !== '') settings[setting] = value;
  }
  return settings;
}

function wholeNumber(what: string, text: string | undefined, unit = 1): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text)) return Number(text) * unit;
  throw new ConfigurationError(`The ${what} in the connection string must be a whole number.`);
}

function startupOptions({ options, searchPath, timeZone }: Settings): string | undefined {
  const set = (name: string, value: string | undefined): string | undefined =>
    value && `-c ${name}=${value.replace(/[\s\\]/g, '\\$&')}`;
  return [options, set('search_path', searchPath), set('timezone', timeZone)].filter(Boolean).join(' ') || undefined;
}

/** The modes mean what they mean to libpq and Npgsql, but that pg cannot fall back from one kind of connection to the other. */
function tlsOf(settings: Settings): PoolConfig['ssl'] {
  const { sslMode, rootCertificate, certificate, key, keyPassword, trustsServer } = settings;
  const mode = plainKeyword(sslMode ?? ((rootCertificate ?? certificate) ? 'require' : ''));
  if (mode === '') return undefined;
  if (mode === 'disable' || mode === 'allow') return false;
  if (!['prefer', 'require', 'verifyca', 'verifyfull'].includes(mode)) {
    throw new ConfigurationError(
      'The SSL mode in the connection string must be disable, allow, prefer, require, verify-ca or verify-full.',
    );
  }
  const usesSystem = rootCertificate === 'system';
  const ca = usesSystem ? undefined : fileText(rootCertificate);
  const checksName =
    mode === 'verifyfull' || usesSystem || (mode !== 'verifyca' && /^(?:false|no)$/i.test(trustsServer ?? ''));
  return {
    ca,
    cert: fileText(certificate),
    key: fileText(key),
    passphrase: keyPassword,
    rejectUnauthorized: checksName || mode === 'verifyca' || ca !== undefined,
    ...(settings.hostAddress !== undefined && { servername: settings.host }),
    ...(!checksName && { checkServerIdentity: () => undefined }),
  };
}

function fileText(path: string | undefined): string | undefined {
  try {
    return path === undefined ? undefined : readFileSync(path, 'utf8');
  } catch (error) {
    throw new ConfigurationError(
      `A file that the connection string names cannot be read: ${(error as Error).message}.`,
    );
  }
}
