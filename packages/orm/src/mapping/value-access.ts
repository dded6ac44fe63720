import type { Member } from '@keelson/model';
import { canGenerateCode, FunctionSource, subscript } from './code-generation';
import type { Column } from './column';
import { accessOf } from './member-access';

/** The source that reads a member of `entity`. */
export function memberSource(member: Member): string {
  const holder = member.holder === undefined ? 'entity' : `${memberSource(member.holder)}?.`;
  return holder + subscript(accessOf(member).read);
}

function valueSource(column: Column): string {
  return column.shadowSlot < 0 ? memberSource(column.property) : `slots[${column.shadowSlot}]`;
}

/** Makes the function that reads the current value of each column. */
export function createValueReader(
  columns: readonly Column[],
): (entity: object, slots: readonly unknown[]) => unknown[] {
  if (!canGenerateCode) return (entity, slots) => columns.map((column) => column.get(entity, slots));
  const source = new FunctionSource();
  source.line(`return [${columns.map(valueSource).join(', ')}];`);
  return source.compile('entity, slots');
}

/** Makes the function that compares each column with its snapshot. Most are settled by one `===`. */
export function createChangeTest(columns: readonly Column[]): (entity: object, slots: unknown[]) => boolean {
  if (!canGenerateCode) {
    return (entity, slots) => columns.every((column) => column.matches(column.get(entity, slots), slots));
  }
  const source = new FunctionSource();
  for (const column of columns) {
    const value = source.local(valueSource(column));
    const snapshot = `slots[${column.index}]`;
    const plainlySame = {
      value: `${value} === ${snapshot}`,
      time: `${value} instanceof Date && ${value}.getTime() === ${snapshot}`,
      text: 'false',
    }[column.form];
    source.line(`if (!(${plainlySame}) && !${source.capture(column)}.matches(${value}, slots)) return false;`);
  }
  source.line('return true;');
  return source.compile('entity, slots');
}
