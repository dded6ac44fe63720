import { createHash } from 'node:crypto';
import type { Call, Parameter, Statement } from '../contracts/session';
import type { SessionOptions } from '../contracts/session-options';
import { ConfigurationError } from '../errors/usage-errors';
import { textFault } from '../sql/text-fault';

const nameForm = /^[a-z_\u0080-\uffff][\w$\u0080-\uffff]*(\.[a-z_\u0080-\uffff][\w$\u0080-\uffff]*)*$/i;
/** Values would be misread under another of these. */
const reserved = ['array_nulls', 'client_encoding', 'datestyle', 'extra_float_digits', 'lc_monetary'];

/** The Postgres settings of one context, by their names in lower case. */
export class Settings {
  static readonly none = new Settings(new Map());
  /** Equal for settings under which names in SQL mean the same. Empty if they leave that alone. */
  readonly namespace: string;

  private constructor(readonly values: ReadonlyMap<string, string>) {
    // The default path starts with the schema that is named after the role.
    const deciding = [values.get('search_path'), values.get('role')];
    this.namespace = deciding.every((value) => value === undefined)
      ? ''
      : createHash('sha256').update(JSON.stringify(deciding)).digest('hex').slice(0, 20);
  }

  static from(given: SessionOptions['settings']): Settings {
    if (given === undefined) return Settings.none;
    const values = new Map<string, string>();
    for (const [name, value] of Object.entries(copySettings(given))) {
      const key = name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
      if (!nameForm.test(name)) throw refusal(name, "is not a name that Postgres takes. Write it like 'app.org_id'");
      if (reserved.includes(key)) throw refusal(name, 'decides how values are spelled, so Keelson manages it');
      if (values.has(key)) throw refusal(name, 'is given twice. Postgres ignores the case of these names');
      values.set(key, textOf(name, value));
    }
    return values.size === 0 ? Settings.none : new Settings(values);
  }
}

/** The settings as they are now, so that a later change to the object cannot reach a context that was made with it. */
export function copySettings(given: NonNullable<SessionOptions['settings']>): typeof given {
  const prototype: unknown = typeof given === 'object' && given !== null ? Object.getPrototypeOf(given) : undefined;
  if (prototype === null || (prototype !== undefined && Object.getPrototypeOf(prototype) === null)) return { ...given };
  throw new ConfigurationError("The option settings must be a plain object, such as { 'app.org_id': orgId }.");
}

function textOf(name: string, value: unknown): string {
  if (typeof value === 'bigint' || typeof value === 'boolean' || Number.isFinite(value)) return String(value);
  if (typeof value !== 'string') {
    const what = value === undefined || value === null || typeof value === 'number' ? value : `of type ${typeof value}`;
    throw refusal(name, `is ${what}. Give it a string, a finite number, a bigint or a boolean, or leave it out`);
  }
  const fault = textFault(value);
  if (fault) throw refusal(name, fault);
  return value;
}

function refusal(name: string, reason: string): ConfigurationError {
  return new ConfigurationError(`The setting ${JSON.stringify(name)} ${reason}.`);
}

const statements = new Map<string, Statement>();

/** The statement that sets these until the end of the transaction, or of the session. Null is a setting's default. */
export function setConfig(values: ReadonlyMap<string, Parameter>, lasting: 'transaction' | 'session'): Call {
  // The role comes last, since it may lack the right to set the others.
  const pairs = [...values].sort(([a], [b]) => Number(a === 'role') - Number(b === 'role'));
  const key = `${lasting} ${pairs.length}`;
  let statement = statements.get(key);
  if (statement === undefined) {
    const isLocal = lasting === 'transaction';
    const calls = pairs.map((_, at) => `pg_catalog.set_config($${2 * at + 1}, $${2 * at + 2}, ${isLocal})`);
    statement = { sql: `select ${calls.join(', ')}` };
    statements.set(key, statement);
  }
  return { statement, parameters: pairs.flat() };
}
