import type { ValueKind } from '@keelson/model';
import { commentText, stringLiteral } from '../../source';
import type { PlannedClass, PlannedEnum, PlannedMember } from '../plan/plan';
import { importLines, sections } from './configuration-files';
import { fileStem } from './sql-files';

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

function docComment(text: string | undefined, indent: string): string[] {
  return text === undefined ? [] : [`${indent}/** ${commentText(text)} */`];
}

export function printEnum({ name, source }: PlannedEnum): string {
  const labels = source.labels.map(stringLiteral);
  const line = `export type ${name} = ${labels.join(' | ') || 'string'};`;
  return line.length <= 120 ? `${line}\n` : `export type ${name} =\n  | ${labels.join('\n  | ')};\n`;
}

/** Classes import only each other's types, so there are no cycles when they run. */
export function printClass(planned: PlannedClass, ending: string): string {
  const members = [...planned.members.values()];
  const aliases = ALIASES.filter((alias) => members.some((member) => TYPES[member.kind] === alias));
  const others = [
    ...members.flatMap((member) => member.enum ?? []),
    ...planned.navigations.map(({ target }) => target).filter((target) => target !== planned),
  ];
  const body = sections(
    members.flatMap((member) => [...docComment(member.column.comment, '  '), `  ${member.name}!: ${typeOf(member)};`]),
    planned.navigations.map(({ name, target, isCollection }) =>
      isCollection ? `  ${name}: ${target.name}[] = [];` : `  ${name}?: ${target.name};`,
    ),
  );
  return sections(
    [
      ...(aliases.length > 0 ? [`import type { ${aliases.join(', ')} } from 'keelson';`] : []),
      ...importLines(
        'import type',
        others.map(({ name }) => [fileStem(name), name]),
        ending,
      ),
    ],
    [...docComment(planned.table.comment, ''), `export class ${planned.name} {${body && `\n${body}`}}`],
  );
}

function typeOf({ kind, enum: choices, isArray, column }: PlannedMember): string {
  return `${choices?.name ?? TYPES[kind]}${isArray ? '[]' : ''}${column.nullable ? ' | null' : ''}`;
}
