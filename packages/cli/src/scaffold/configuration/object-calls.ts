import { type Declaration, type SqlObject, sqlObjectsOf } from '@keelson/model';
import { type LiveObject, nameKey, type QualifiedName } from '@keelson/schema';
import type { Argument, Call } from './calls';

const LONG = 100;

/** SQL that is too long to read within a call goes to a file, which is named after `name`. */
export function sqlArgument(name: string, text: string): Argument {
  return text.length > LONG || text.includes('\n') ? { kind: 'sql', name, text } : text;
}

/** An object of options, or nothing if none is set. */
export function optionsArgument(name: string, options: object): Argument[] {
  const entries = Object.entries(options).flatMap(([key, value]): [string, Argument][] => {
    if (typeof value === 'string')
      return [[key, sqlArgument(['definition', 'create'].includes(key) ? name : `${name} ${key}`, value)]];
    if (typeof value !== 'object' || Array.isArray(value)) return value === undefined ? [] : [[key, value]];
    return optionsArgument(name, value).map((nested) => [key, nested]);
  });
  return entries.length > 0 ? [{ kind: 'options', entries }] : [];
}

/** The calls that declare an object: on the class of the table `owner`, or without one, on the model. */
export function objectCalls(object: LiveObject, owner?: QualifiedName): Call[] {
  const { declaration, on } = object;
  const { declares, name, ...given } = declaration;
  const file = on && declares !== 'partition' && !name.startsWith(on.name) ? `${on.name} ${name}` : name;
  const call = (method: string, field?: string, changes: object = {}): Call[] => {
    const { [field ?? '']: text, ...options } = { ...given, ...changes } as Record<string, unknown>;
    return [
      [method, name, ...(typeof text === 'string' ? [sqlArgument(file, text)] : []), ...optionsArgument(file, options)],
    ];
  };
  if (declaration.declares === 'comment')
    return [
      ['hasCommentOn', name, declaration.comment, ...optionsArgument(file, { dependsOn: declaration.dependsOn })],
    ];
  if (declaration.declares === 'partition') {
    const { schema } = declaration;
    const of = on && owner && nameKey(on) !== nameKey(owner) ? on.name : undefined;
    return call('hasPartition', 'bounds', { of, schema: schema === owner?.schema ? undefined : schema });
  }
  if (on && (!owner || nameKey(on) !== nameKey(owner)))
    return sqlObjectsOf(declaration, on).map((each) => asSql(each, file, on));

  switch (declaration.declares) {
    case 'function':
      return call('hasFunction', 'definition');
    case 'procedure':
      return call('hasProcedure', 'definition');
    case 'domain':
      return call('hasDomain', 'baseType');
    case 'view': {
      const { schema, ...options } = given as Extract<Declaration, { declares: 'view' }>;
      return [['toView', name, ...(schema === undefined ? [] : [schema]), ...optionsArgument(file, options)]];
    }
    case 'trigger':
      return call('hasTrigger');
    case 'policy':
      return [['hasPolicy', name, optionsArgument(file, given)[0] ?? { kind: 'options', entries: [] }]];
    case 'row-level security':
      return [['useRowLevelSecurity', ...optionsArgument(file, given)]];
    case 'index':
      return call('hasExpressionIndex', 'expressions');
    case 'exclusion':
      return call('hasExclusionConstraint', 'elements');
    default:
      return sqlObjectsOf(declaration, on).map((each) => asSql(each, file));
  }
}

function asSql(object: SqlObject, file: string, on?: QualifiedName): Call {
  const { type, name, create, drop = '', replace, dependsOn } = object;
  const options = {
    type,
    name,
    on: on?.name,
    schema: on?.schema ?? object.schema,
    arguments: object.arguments,
    create,
    drop,
    replace,
    dependsOn,
  };
  return ['hasSqlObject', ...optionsArgument(file, options)];
}
