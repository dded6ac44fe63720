import { type Declared, type SqlToken, sqlTokens } from '@keelson/model';
import type { LiveObject } from '@keelson/schema';
import type { PlannedClass, PlannedMember } from './plan';

/** Marks the members whose columns a `before` trigger assigns, and gives the remarks that name them. */
export function markTriggerFills(classes: readonly PlannedClass[], objects: readonly LiveObject[]): string[] {
  const functions = new Map(
    objects.flatMap(({ declaration: each }) => (each.declares === 'function' ? [[each.name, each.definition]] : [])),
  );
  const [always, sometimes]: [string[], string[]] = [[], []];
  for (const planned of classes) {
    const assigned = planned.objects.flatMap(({ declaration }) =>
      declaration.declares === 'trigger' ? mark(planned, declaration, functions) : [],
    );
    for (const { name, filled } of new Set(assigned))
      (filled === 'onAddOrUpdate' ? always : sometimes).push(`${planned.name}.${name}`);
  }
  const remark = (names: readonly string[], text: string): string[] =>
    names.length > 0 ? [`${text}: ${names.join(', ')}.`] : [];
  return [
    ...remark(always, 'Triggers set these members, so a save reads them back'),
    ...remark(
      sometimes,
      'Triggers may change these members, which only a reload shows. If only a trigger sets one, call valueGeneratedOnAddOrUpdate()',
    ),
  ];
}

function mark(
  { table, members }: PlannedClass,
  trigger: Declared<'trigger'>,
  functions: ReadonlyMap<string, string>,
): PlannedMember[] {
  if (trigger.forEach === 'statement' || !/^before .*(?:insert|update)/.test(trigger.on)) return [];
  const [onInsert, onUpdate] = [/\binsert\b/.test(trigger.on), /\bupdate\b(?! of)/.test(trigger.on)];
  const call = sqlTokens(trigger.execute);
  const open = call.findIndex(({ text }) => text === '(');
  const [name = '', argument = ''] = [call[open - 1]?.name, call[open + 1]?.text.slice(1, -1)];
  const assigned = FILL_FIRST_ARGUMENT.includes(name)
    ? new Map([[argument, true]])
    : assignments(functions.get(name) ?? '');
  return [...assigned].flatMap(([column, isCertain]) => {
    const member = members.get(column);
    if (!member || member.column.computedSql !== undefined) return [];
    const isKey = [table.primaryKey, ...table.alternateKeys, ...table.foreignKeys].some((key) =>
      key?.columns.includes(column),
    );
    const hasValue = onInsert || member.column.nullable || member.column.defaultSql !== undefined;
    if (isCertain && onUpdate && hasValue && !isKey && trigger.when === undefined) member.filled = 'onAddOrUpdate';
    else if (onInsert) member.filled ??= 'onAdd';
    return member;
  });
}

const FILL_FIRST_ARGUMENT = [
  'tsvector_update_trigger',
  'tsvector_update_trigger_column',
  'moddatetime',
  'insert_username',
];

/** The columns of `new` that a PL/pgSQL function assigns, and for each whether it always does, without reading it. */
function assignments(definition: string): Map<string, boolean> {
  const body = sqlTokens(definition).findLast(({ text }) => text.startsWith('$'))?.text ?? '';
  const tokens = sqlTokens(body.replace(/^\$[^$]*\$|\$[^$]*\$$/g, ''));
  const found = new Map<string, boolean>();
  const read = new Set<string>();
  let isBranched = false;
  for (const [at, { name }] of tokens.entries()) {
    // After the first branch or way out, nothing is sure to run.
    if (['if', 'case', 'loop', 'return', 'exception'].includes(name)) isBranched = true;
    const column = name === 'new' && tokens[at + 1]?.text === '.' ? tokens[at + 2]?.name : undefined;
    if (column === undefined) continue;
    if (isAssigned(tokens, at)) found.set(column, found.get(column) || !isBranched);
    else read.add(column);
  }
  return new Map([...found].map(([column, isCertain]) => [column, isCertain && !read.has(column)]));
}

function isAssigned(tokens: readonly SqlToken[], at: number): boolean {
  const [before = '', after] = [tokens[at - 1]?.name, tokens[at + 3]?.text];
  if (before === 'into' || (after === ':' && tokens[at + 4]?.text === '=')) return true;
  return after === '=' && [';', 'begin', 'then', 'else', 'loop'].includes(before);
}
