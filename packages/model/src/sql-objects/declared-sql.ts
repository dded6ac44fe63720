import type { Deferral, SqlObject } from '../metadata/sql-object';
import { quoteName } from '../naming/identifiers';
import { identityObjects, notNullName } from './column-sql';
import { argumentsOf, type Declaration, type Declared } from './declaration';
import { partitionObjects } from './partition-sql';
import { clause, textLiteral, words } from './sql-text';
import { sqlClause } from './tokens';

// Clauses are in the order in which Postgres prints them, so that most objects can be compared by their text.

type Owner = NonNullable<SqlObject['on']>;

/** The objects that a declaration stands for. `on` is its table, if it has one. */
export function sqlObjectsOf(declaration: Declaration, on: Owner | undefined): SqlObject[] {
  const { dependsOn } = declaration;
  const objects = objectsOf(declaration, on).map((object) => ({ ...object, dependsOn: object.dependsOn ?? dependsOn }));
  // The trip through JSON leaves out what is undefined, as a snapshot does.
  return JSON.parse(JSON.stringify(objects));
}

function objectsOf(declaration: Declaration, on: Owner | undefined): SqlObject[] {
  const { name } = declaration;
  const [own, table] = [quoteName(name), on ? quoteName(on.name, on.schema) : ''];
  const attached = (type: string, create: string, drop = `drop ${type} ${own} on ${table}`): SqlObject[] => [
    { type, name, on, create, drop },
  ];
  switch (declaration.declares) {
    case 'function':
    case 'procedure':
      return [routine(declaration)];
    case 'domain':
      return domain(declaration);
    case 'view':
      return [view(declaration)];
    case 'trigger':
      return attached('trigger', trigger(declaration, table));
    case 'policy':
      return attached('policy', policy(declaration, table));
    case 'index':
      return attached('index', index(declaration, table), `drop index ${quoteName(name, on?.schema)}`);
    case 'exclusion':
      return attached('constraint', exclusion(declaration, table), `alter table ${table} drop constraint ${own}`);
    case 'row-level security': {
      const state = (name: string, set: string, unset: string): SqlObject => {
        const alter = (verb: string): string => `alter table ${table} ${verb} row level security`;
        return { type: 'row-level security', name, on, create: alter(set), drop: alter(unset) };
      };
      return [
        state('enabled', 'enable', 'disable'),
        ...(declaration.force ? [state('forced', 'force', 'no force')] : []),
      ];
    }
    case 'partition':
      return partitionObjects(declaration, on as Owner);
    case 'identity':
      return identityObjects(declaration, on as Owner);
    case 'not null':
      return [notNullName(declaration, on as Owner)];
    case 'comment': {
      const head = `comment on ${sqlClause(name)} is`;
      const create = `${head} ${textLiteral(declaration.comment)}`;
      return [{ type: 'comment', name, on, create, drop: `${head} null`, replace: create }];
    }
    case 'sql': {
      const { type, schema, create, drop, replace } = declaration;
      const sql = {
        create: sqlClause(create),
        drop: sqlClause(drop) || undefined,
        replace: replace && sqlClause(replace),
      };
      const place = declaration.on === undefined ? { schema, on } : { on: { name: declaration.on, schema } };
      return [{ type, name, ...place, arguments: declaration.arguments, ...sql }];
    }
  }
}

function deferral(deferrable: Deferral | undefined): string | undefined {
  return deferrable && `deferrable initially ${deferrable}`;
}

function routine(declaration: Declared<'function' | 'procedure'>): SqlObject {
  const { declares: type, name, schema, definition } = declaration;
  const [head, list] = [`${type} ${quoteName(name, schema)}`, argumentsOf(declaration)];
  const create = `create ${head}${sqlClause(definition)}`;
  return { type, name, schema, arguments: list, create, drop: `drop ${head}(${list})` };
}

/** Each rule is an object of its own, so that it can change while columns hold the domain's values. */
function domain({ name, schema, baseType, required, defaultSql, checks = {} }: Declared<'domain'>): SqlObject[] {
  const head = `domain ${quoteName(name, schema)}`;
  const rule = (type: string, ruleName: string, add: string, drop: string): SqlObject => ({
    type,
    name: ruleName,
    on: { name, schema },
    create: `alter ${head} ${add}`,
    drop: `alter ${head} ${drop}`,
  });
  return [
    { type: 'domain', name, schema, create: `create ${head} as ${sqlClause(baseType)}`, drop: `drop ${head}` },
    ...(required ? [rule('domain rule', 'not null', 'set not null', 'drop not null')] : []),
    ...(defaultSql ? [rule('domain rule', 'default', `set ${clause('default', defaultSql)}`, 'drop default')] : []),
    ...Object.entries(checks).map(([check, sql]) => {
      const constraint = `constraint ${quoteName(check)}`;
      return rule('domain check', check, `add ${constraint} ${clause('check', sql)}`, `drop ${constraint}`);
    }),
  ];
}

function view({ name, schema, definition, materialized, with: options }: Declared<'view'>): SqlObject {
  const type = materialized ? 'materialized view' : 'view';
  const head = `${type} ${quoteName(name, schema)}`;
  const query = `as\n${sqlClause(definition)}${materialized === 'withNoData' ? '\nwith no data' : ''}`;
  return { type, name, schema, create: words('create', head, clause('with', options), query), drop: `drop ${head}` };
}

function trigger(declaration: Declared<'trigger'>, table: string): string {
  const { name, on, execute, forEach = 'row', when, referencing, deferrable } = declaration;
  return words(
    `create ${deferrable ? 'constraint ' : ''}trigger ${quoteName(name)} ${sqlClause(on)} on ${table}`,
    deferral(deferrable),
    referencing && `referencing ${sqlClause(referencing)}`,
    `for each ${forEach}`,
    clause('when', when),
    `execute function ${sqlClause(execute)}`,
  );
}

const ROLE_KEYWORDS = /^(?:public|current_role|current_user|session_user)$/;

function policy(declaration: Declared<'policy'>, table: string): string {
  const { name, for: command = 'all', to = [], using, withCheck, restrictive } = declaration;
  return words(
    `create policy ${quoteName(name)} on ${table}`,
    restrictive && 'as restrictive',
    command !== 'all' && `for ${command}`,
    to.length > 0 && `to ${to.map((role) => (ROLE_KEYWORDS.test(role) ? role : quoteName(role))).join(', ')}`,
    clause('using', using),
    clause('with check', withCheck),
  );
}

function index(declaration: Declared<'index'>, table: string): string {
  const { name, expressions, unique, method, include, nullsDistinct, with: options, where } = declaration;
  return words(
    `create ${unique ? 'unique ' : ''}index ${quoteName(name)} on ${table}`,
    method && `using ${quoteName(method.toLowerCase())}`,
    clause('', expressions),
    clause('include', include),
    nullsDistinct === false && 'nulls not distinct',
    clause('with', options),
    clause('where', where),
  );
}

function exclusion(
  { name, elements, method = 'gist', where, deferrable }: Declared<'exclusion'>,
  table: string,
): string {
  return words(
    `alter table ${table} add constraint ${quoteName(name)}`,
    clause(`exclude using ${quoteName(method.toLowerCase())}`, elements),
    clause('where', where),
    deferral(deferrable),
  );
}
