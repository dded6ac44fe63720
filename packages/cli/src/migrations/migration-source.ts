import { lossesOf, MIGRATION_FORMAT, type ModelDiff, type Operation } from '@keelson/migrations';
import { commentText, propertyKey, stringLiteral, templateLiteral } from '../source';

const WIDTH = 120;
const INDENT = '    ';

/** The TypeScript of a migration. It imports a type and nothing else, so that no change to the model can break it. */
export function migrationSource(id: string, diff: ModelDiff, { baseline = false } = {}): string {
  const remarks = [...diff.losses.map((loss) => `Loses data: ${loss}`), ...diff.warnings, ...diff.notes];
  const isOnline = diff.down.some(({ kind }) => kind === 'validateConstraint');
  const remedy = isOnline ? 'put a fillColumn before its validateConstraint' : 'add `fill` to its setNotNull';
  const unfilled = diff.unfilledOnDown.map(
    ({ column }) => `Fails if a row has no value for ${column}. To give one, ${remedy}.`,
  );
  return `import type { Migration } from 'keelson';

${comments(remarks, '')}export const migration: Migration = {
  format: ${MIGRATION_FORMAT},
  id: ${stringLiteral(id)},
${baseline ? '  baseline: true,\n' : ''}
${method('up', diff.up, copyingPlace(diff.up))}

${comments(unfilled, '  ')}${method('down', diff.down)}
};
`;
}

/** The step before which both the old tables and columns and the new ones exist. */
function copyingPlace(steps: readonly Operation[]): Operation | undefined {
  const index = steps.findIndex(
    (step) => ['dropColumn', 'dropTable'].includes(step.kind) && lossesOf([step]).length > 0,
  );
  const addsSomething = steps
    .slice(0, Math.max(index, 0))
    .some(({ kind }) => kind === 'addColumn' || kind === 'createTable');
  return addsSomething ? steps[index] : undefined;
}

function method(name: string, steps: readonly Operation[], copyBefore?: Operation): string {
  if (steps.length === 0) return `  ${name}(_m) {\n${INDENT}// Add steps here, such as _m.sql('…').\n  },`;
  const lines = steps.map((step) => {
    const { kind, ...settings } = step;
    const remark = step === copyBefore ? ["To keep the data that is dropped below, copy it here with m.sql('…')."] : [];
    const call = `${INDENT}m.${kind}(`;
    return `${comments(remark, INDENT)}${call}${literal(settings, INDENT, call.length + 2)});\n`;
  });
  return `  ${name}(m) {\n${lines.join('')}  },`;
}

function comments(lines: readonly string[], indent: string): string {
  return lines.map((line) => `${indent}// ${commentText(line)}\n`).join('');
}

/** JSON data as source: on one line where that fits beside the `used` columns, else an item to a line. */
function literal(value: unknown, indent: string, used: number): string {
  const flat = flatLiteral(value);
  if (typeof value !== 'object' || value === null) return flat;
  if (used + flat.length <= WIDTH && !holdsList(value)) return flat;
  const inner = `${indent}  `;
  const lines = itemsOf(value).map(([label, item]) => {
    const head = `${inner}${label}`;
    return `${head}${literal(item, inner, head.length + 1)},\n`;
  });
  return Array.isArray(value) ? `[\n${lines.join('')}${indent}]` : `{\n${lines.join('')}${indent}}`;
}

/** Columns and rows read best one to a line. */
function holdsList(value: object): boolean {
  if (Array.isArray(value)) return value.length > 1 && value.every((item) => typeof item === 'object' && item !== null);
  return Object.values(value).some((item) => Array.isArray(item) && holdsList(item));
}

function flatLiteral(value: unknown): string {
  if (typeof value === 'string') return value.includes('\n') ? templateLiteral(value) : stringLiteral(value);
  if (typeof value !== 'object' || value === null) return String(value);
  const items = itemsOf(value)
    .map(([label, item]) => `${label}${flatLiteral(item)}`)
    .join(', ');
  return Array.isArray(value) ? `[${items}]` : items ? `{ ${items} }` : '{}';
}

function itemsOf(value: object): [label: string, item: unknown][] {
  return Object.entries(value).map(([key, item]) => [Array.isArray(value) ? '' : `${propertyKey(key)}: `, item]);
}
