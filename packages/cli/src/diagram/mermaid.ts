import type { Cardinality, Diagram, DiagramColumn } from './diagram';

const LEFT_END: Readonly<Record<Cardinality, string>> = { one: '||', zeroOrOne: '|o', many: '}o' };
const RIGHT_END: Readonly<Record<Cardinality, string>> = { one: '||', zeroOrOne: 'o|', many: 'o{' };

/** A Mermaid entity-relationship diagram. */
export function printMermaid({ tables, relationships }: Diagram): string {
  const entities = tables.flatMap(({ name, columns }) => [
    `${quoted(name)} {`,
    ...columns.map((column) => `  ${attribute(column)}`),
    '}',
  ]);
  const lines = relationships.map(({ principal, dependent }) => {
    const line = `${LEFT_END[principal.cardinality]}--${RIGHT_END[dependent.cardinality]}`;
    return `${quoted(principal.table)} ${line} ${quoted(dependent.table)} : ${quoted(dependent.columns.join(', '))}`;
  });
  return `${['erDiagram', ...entities, ...lines].join('\n  ')}\n`;
}

/** Mermaid has no quoting for an attribute's type or name, so what it cannot spell goes into the comment. */
function attribute({ name, type, nullable, keys }: DiagramColumn): string {
  const notes = [word(name) !== name && name, word(type) !== type && type, nullable && 'nullable'].filter(Boolean);
  return [word(type), word(name), keys.join(', '), notes.length > 0 && quoted(notes.join(', '))]
    .filter(Boolean)
    .join(' ');
}

function word(text: string): string {
  const plain = text.replace(/[^\w()[\]\u00c0-\u1fff\u3040-\ud7ff]/g, '_');
  return /^([\d()[\]]|(pk|fk|uk)\b)/i.test(plain) ? `_${plain}` : plain;
}

/** Mermaid takes any line that holds `direction LR`, or another direction, for that statement, even within quotes. */
function quoted(text: string): string {
  return `"${text.replace(/["#%&<>\\`~*{}\p{Cc}]|(?<=direction)\s/giu, (character) => `#${character.codePointAt(0)};`)}"`;
}
