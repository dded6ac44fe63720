import { didYouMean } from '../errors/did-you-mean';
import { isTooLong } from '../naming/identifiers';
import { argumentsOf, type Declaration } from './declaration';

/** What is expected of an option, or `undefined` if the value will do. */
type Rule = (value: unknown) => string | undefined;

const sql: Rule = (value) => (typeof value === 'string' && value.trim() !== '' ? undefined : 'some text');
const optional =
  (rule: Rule): Rule =>
  (value) =>
    value === undefined ? undefined : rule(value);
const oneOf = (...choices: unknown[]): Rule =>
  optional((value) => (choices.includes(value) ? undefined : `one of ${choices.join(', ')}`));
const text = optional(sql);
const flag = oneOf(true, false);
const deferrable = oneOf('immediate', 'deferred');
const names = optional((value) => (Array.isArray(value) && !value.some(sql) ? undefined : 'an array of names'));
const anyText: Rule = (value) => (typeof value === 'string' ? undefined : 'a string');
const whole = optional((value) =>
  typeof value === 'bigint' || Number.isSafeInteger(value) ? undefined : 'a safe integer or a bigint',
);
const texts = optional((value) =>
  typeof value === 'object' && value && !Array.isArray(value) && !Object.values(value).some(sql)
    ? undefined
    : 'an object of strings by name',
);

const RULES: Record<Declaration['declares'], Record<string, Rule>> = {
  function: { definition: sql, schema: text },
  procedure: { definition: sql, schema: text },
  domain: { baseType: sql, schema: text, required: flag, defaultSql: text, checks: texts },
  view: { definition: sql, schema: text, materialized: oneOf(true, false, 'withNoData'), with: text },
  trigger: { on: sql, execute: sql, forEach: oneOf('row', 'statement'), when: text, referencing: text, deferrable },
  policy: {
    for: oneOf('all', 'select', 'insert', 'update', 'delete'),
    to: names,
    using: text,
    withCheck: text,
    restrictive: flag,
  },
  'row-level security': { force: flag },
  index: { expressions: sql, unique: flag, method: text, include: text, nullsDistinct: flag, with: text, where: text },
  exclusion: { elements: sql, method: text, where: text, deferrable },
  partition: {
    bounds: sql,
    schema: text,
    partitionBy: text,
    of: text,
    attached: flag,
    columns: text,
    indexNames: texts,
  },
  identity: {
    columnType: text,
    start: whole,
    increment: whole,
    min: whole,
    max: whole,
    cache: whole,
    cycle: flag,
    sequenceName: text,
  },
  'not null': { column: sql },
  comment: { comment: anyText },
  sql: { type: sql, schema: text, on: text, arguments: optional(anyText), create: sql, drop: anyText, replace: text },
};

/** The end of a sentence on what is wrong with a declaration. A misspelled option of a policy must not open a table. */
export function declarationProblem(declaration: Declaration): string | undefined {
  const { declares, ...given } = declaration;
  const rules: Record<string, Rule> = { name: sql, dependsOn: names, ...RULES[declares] };
  const unknown = Object.keys(given).find((option) => !Object.hasOwn(rules, option));
  if (unknown !== undefined) return `has no option '${unknown}'.${didYouMean(unknown, Object.keys(rules))}`;
  for (const [option, rule] of Object.entries(rules)) {
    const expected = rule(Reflect.get(given, option));
    if (expected !== undefined) return `needs ${expected} for \`${option}\`.`;
  }
  if (declares !== 'sql' && declares !== 'comment' && isTooLong(declaration.name))
    return 'has a name of over 63 bytes. Shorten it.';
  if ((declares === 'function' || declares === 'procedure') && argumentsOf(declaration) === undefined) {
    return `needs a definition that starts at its arguments, such as '(a integer) returns integer return a + 1'.`;
  }
  return undefined;
}
