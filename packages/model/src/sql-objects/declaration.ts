import type {
  DependencyOptions,
  DomainOptions,
  ExclusionOptions,
  ExpressionIndexOptions,
  FunctionOptions,
  IdentityOptions,
  PartitionOptions,
  PolicyOptions,
  SqlObjectOptions,
  TriggerOptions,
  ViewOptions,
} from './options';
import { splitAtBrackets, splitSqlList, sqlTokens } from './tokens';

interface Named<Declares extends string> {
  readonly declares: Declares;
  readonly name: string;
}

/** What a call or a decorator said about one object. A live catalogue is read into the same form. */
export type Declaration =
  | (Named<'function' | 'procedure'> & FunctionOptions & { readonly definition: string })
  | (Named<'domain'> & DomainOptions & { readonly baseType: string })
  | (Named<'view'> & ViewOptions & { readonly schema?: string })
  | (Named<'trigger'> & TriggerOptions)
  | (Named<'policy'> & PolicyOptions)
  | (Named<'row-level security'> & { readonly force?: boolean; readonly dependsOn?: undefined })
  | (Named<'index'> & ExpressionIndexOptions & { readonly expressions: string })
  | (Named<'exclusion'> & ExclusionOptions & { readonly elements: string })
  | (Named<'partition'> & PartitionOptions & { readonly bounds: string })
  | (Named<'identity'> & IdentityOptions & { readonly columnType: string; readonly dependsOn?: undefined })
  | (Named<'not null'> & { readonly column: string; readonly dependsOn?: undefined })
  | (Named<'comment'> & DependencyOptions & { readonly comment: string })
  | (Named<'sql'> & SqlObjectOptions);

/** The declaration of one kind. */
export type Declared<Kind extends Declaration['declares']> = Declaration & { readonly declares: Kind };

/** Settings whose names hold a space, such as `trigger audit`, each declare an object. */
export type DeclarationSettings = Record<`${string} ${string}`, Declaration>;

/** The setting that a declaration claims, so that two about one object meet in the resolver. */
export function settingOf(declaration: Declaration): `${string} ${string}` {
  if (declaration.declares === 'row-level security') return 'row-level security';
  const schema = 'schema' in declaration && declaration.schema !== undefined ? `${declaration.schema}.` : '';
  const list = argumentsOf(declaration);
  const type = declaration.declares === 'sql' ? declaration.type : declaration.declares;
  const on = declaration.declares === 'sql' && declaration.on !== undefined ? ` on ${declaration.on}` : '';
  return `${type} ${schema}${declaration.name}${list === undefined ? '' : `(${list})`}${on}`;
}

/** A routine's arguments as `drop` takes them: without their defaults. */
export function argumentsOf(declaration: Declaration): string | undefined {
  if (declaration.declares === 'sql') return declaration.arguments;
  if (declaration.declares !== 'function' && declaration.declares !== 'procedure') return undefined;
  const list = splitAtBrackets(String(declaration.definition))?.within;
  return list === undefined ? undefined : splitSqlList(list).map(withoutDefault).join(', ');
}

function withoutDefault(argument: string): string {
  const tokens = sqlTokens(argument);
  const stop = tokens.findIndex(({ text, depth }) => depth === 0 && /^(?:default|=)$/i.test(text));
  return argument.slice(tokens[0]?.start, tokens.at(stop < 0 ? -1 : stop - 1)?.end);
}

/** The declaration as the one setting that it claims. */
export function claimOf(declaration: Declaration): DeclarationSettings {
  return { [settingOf(declaration)]: declaration };
}

/** Whether a setting, by its name, declares an object. */
export function isDeclaration(setting: string): boolean {
  return setting.includes(' ') && !setting.startsWith('annotation:');
}
