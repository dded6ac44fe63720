import type { ValueKind } from '@keelson/model';
import { commentText, stringLiteral } from '../../source';
import { type Chain, type Configuration, callsIn } from '../configuration/calls';
import type { Plan, PlannedClass, PlannedEnum, PlannedMember } from '../plan/plan';
import { printStatement } from './statements';

export const CONTEXT_FILE = 'context.ts';
export const TYPES_FILE = 'model.types.ts';

const TYPES: Readonly<Record<ValueKind, string>> = {
  string: 'string',
  integer: 'number',
  numeric: 'number',
  double: 'Double',
  bigint: 'bigint',
  boolean: 'boolean',
  timestamp: 'Date',
  bytes: 'Uint8Array',
  decimal: 'Decimal',
  uuid: 'Uuid',
  dateOnly: 'DateOnly',
  json: 'Json',
};
const ALIASES = ['DateOnly', 'Decimal', 'Double', 'Json', 'Uuid'];

interface Named {
  readonly name: string;
}

/** The source of each file but the types module, by its name. `ending` is how relative imports end. */
export function printFiles(plan: Plan, configuration: Configuration, ending: string): Map<string, string> {
  const importOf = (keyword: string) => (named: Named) =>
    `${keyword} { ${named.name} } from ${stringLiteral(`./${stemOf(named)}${ending}`)};`;
  const classes = byFile(plan.classes);
  const isEarly = (named: Named) => fileOf(named) < TYPES_FILE;
  const contextImports = [
    ...classes.filter(isEarly).map(importOf('import')),
    `import { types } from './${TYPES_FILE.replace(/\.ts$/, ending)}';`,
    ...classes.filter((each) => !isEarly(each)).map(importOf('import')),
  ];
  return new Map([
    ...plan.enums.map((each) => [fileOf(each), printEnum(each)] as const),
    // Classes import only each other's types, so there are no cycles when they run.
    ...plan.classes.map((each) => [fileOf(each), printClass(each, importOf('import type'))] as const),
    [CONTEXT_FILE, printContext(plan, configuration, contextImports)],
  ]);
}

function fileOf(named: Named): string {
  return `${stemOf(named)}.ts`;
}

/** Only hyphens are added, so that names that differ in more than case give different files. */
function stemOf({ name }: Named): string {
  return name.replace(/(?<=.)\p{Lu}/gu, '-$&').toLowerCase();
}

function byFile<T extends Named>(items: Iterable<T>): T[] {
  return [...new Set(items)].sort((a, b) => (stemOf(a) < stemOf(b) ? -1 : 1));
}

function sections(...parts: readonly (readonly string[])[]): string {
  return parts.flatMap((lines) => (lines.length > 0 ? `${lines.join('\n')}\n` : [])).join('\n');
}

function docComment(text: string | undefined, indent: string): string[] {
  return text === undefined ? [] : [`${indent}/** ${commentText(text)} */`];
}

function printEnum({ name, source }: PlannedEnum): string {
  const labels = source.labels.map(stringLiteral);
  const line = `export type ${name} = ${labels.join(' | ') || 'string'};`;
  return line.length <= 120 ? `${line}\n` : `export type ${name} =\n  | ${labels.join('\n  | ')};\n`;
}

function printClass(planned: PlannedClass, importOf: (named: Named) => string): string {
  const members = [...planned.members.values()];
  const aliases = ALIASES.filter((alias) => members.some((member) => TYPES[member.kind] === alias));
  const others = byFile<Named>([
    ...members.flatMap((member) => member.enum ?? []),
    ...planned.navigations.map(({ target }) => target).filter((target) => target !== planned),
  ]);
  const body = sections(
    members.flatMap((member) => [...docComment(member.column.comment, '  '), `  ${member.name}!: ${typeOf(member)};`]),
    planned.navigations.map(({ name, target, isCollection }) =>
      isCollection ? `  ${name}: ${target.name}[] = [];` : `  ${name}?: ${target.name};`,
    ),
  );
  return sections(
    [...(aliases.length > 0 ? [`import type { ${aliases.join(', ')} } from 'keelson';`] : []), ...others.map(importOf)],
    [...docComment(planned.table.comment, ''), `export class ${planned.name} {${body && `\n${body}`}}`],
  );
}

function typeOf({ kind, enum: choices, isArray, column }: PlannedMember): string {
  return `${choices?.name ?? TYPES[kind]}${isArray ? '[]' : ''}${column.nullable ? ' | null' : ''}`;
}

function printContext(plan: Plan, { conventions, model }: Configuration, imports: readonly string[]): string {
  const usesBehavior = callsIn(model).some(([method]) => method === 'onDelete');
  const names = [
    'type ConventionsBuilder',
    'DbContext',
    ...(usesBehavior ? ['DeleteBehavior'] : []),
    ...(model.length > 0 ? ['type ModelBuilder'] : []),
  ];
  const body = sections(
    plan.classes.map(({ setName, name }) => `  ${setName} = this.set(${name});`),
    [
      '  protected override configureConventions(conventions: ConventionsBuilder): void {',
      '    conventions.useTypes(types);',
      ...conventions.map((chain) => printStatement('conventions', chain, 2)),
      '  }',
    ],
    model.length > 0
      ? ['  protected override onModelCreating(model: ModelBuilder): void {', ...printBody(model), '  }']
      : [],
  );
  return sections(
    [`import { ${names.join(', ')} } from 'keelson';`, ...imports],
    [`export class Context extends DbContext {\n${body}}`],
  );
}

/** A blank line sets off each statement that takes several lines. */
function printBody(chains: readonly Chain[]): string[] {
  const statements = chains.map((chain) => printStatement('model', chain, 2));
  return statements.map((text, at) =>
    at > 0 && (text.includes('\n') || statements[at - 1]?.includes('\n')) ? `\n${text}` : text,
  );
}
