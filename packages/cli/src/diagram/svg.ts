import { arrange } from './arrange';
import type { Connector, Port } from './connectors';
import type { Diagram, DiagramColumn, KeyKind, RelationshipEnd } from './diagram';
import { type Box, CHARACTER_WIDTH, HEADER_HEIGHT, PADDING, ROW_HEIGHT, typeLabel } from './layout';

// A picture cannot know the page behind it. Tables bring their own background, and the grey of the lines has a
// contrast above 3 to 1 on white and on black.
const LINE = '#7d8590';
const PAPER = '#ffffff';
const INK = '#1f2328';
const FAINT_INK = '#59636e';
const TABLE_HEADER = '#27496d';
const VIEW_HEADER = '#56616e';
const KEY_COLOURS: Readonly<Record<KeyKind, string>> = { PK: '#9a6700', FK: '#0969da', UK: '#1a7f37' };
const FONT = "ui-monospace, SFMono-Regular, Menlo, Consolas, 'DejaVu Sans Mono', 'Liberation Mono', monospace";
const RADIUS = 6;

/** A picture in crow's foot notation, with no script, font or style from elsewhere. */
export function printSvg(diagram: Diagram): string {
  const { layout, connectors } = arrange(diagram);
  const { width, height } = layout;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" font-family="${FONT}" font-size="12">`,
    `<title>Database schema: ${xml(diagram.tables.map(({ name }) => name).join(', '))}</title>`,
    `<g fill="none" stroke="${LINE}" stroke-width="1.4">`,
    ...drawConnectors(connectors),
    '</g>',
    ...[...layout.boxes.values()].flatMap(drawTable),
    '</svg>',
    '',
  ].join('\n');
}

function drawConnectors(connectors: readonly Connector[]): string[] {
  const describe = ({ table, columns }: RelationshipEnd): string => `${table} (${columns.join(', ')})`;
  const lines = connectors.map(({ path, relationship: { principal, dependent } }) => {
    return `<path d="${path}"><title>${xml(`${describe(dependent)} references ${describe(principal)}`)}</title></path>`;
  });
  return [...lines, ...new Set(connectors.flatMap(({ ports }) => ports.map(drawCardinality)))];
}

function drawCardinality({ x, y, outwards, cardinality }: Port): string {
  const bar = (distance: number): string => `<path d="M${x + outwards * distance} ${y - 5}v10"/>`;
  const ring = `<circle cx="${x + outwards * 15}" cy="${y}" r="3.5" fill="${PAPER}"/>`;
  if (cardinality === 'one') return bar(7) + bar(12);
  if (cardinality === 'zeroOrOne') return bar(7) + ring;
  return `<path d="M${x} ${y - 6}L${x + outwards * 11} ${y}L${x} ${y + 6}"/>${ring}`;
}

function drawTable(box: Box): string[] {
  const { table, left, top, width, height } = box;
  const corner = `a${RADIUS} ${RADIUS} 0 0 1 ${RADIUS}`;
  const header = `M0 ${HEADER_HEIGHT}V${RADIUS}${corner} -${RADIUS}H${width - RADIUS}${corner} ${RADIUS}V${HEADER_HEIGHT}z`;
  return [
    `<g transform="translate(${left} ${top})">`,
    `<rect width="${width}" height="${height}" rx="${RADIUS}" fill="${PAPER}"/>`,
    `<path d="${header}" fill="${table.isView ? VIEW_HEADER : TABLE_HEADER}"/>`,
    `<rect width="${width}" height="${height}" rx="${RADIUS}" fill="none" stroke="${LINE}"/>`,
    text(PADDING, 20, PAPER, table.name, ' font-size="13" font-weight="bold"'),
    ...(table.isView ? [text(width - PADDING, 20, PAPER, 'view', ' text-anchor="end"')] : []),
    ...table.columns.map((column, index) => drawColumn(column, HEADER_HEIGHT + 17 + index * ROW_HEIGHT, box)),
    '</g>',
  ];
}

function drawColumn(column: DiagramColumn, y: number, { nameOffset, width }: Box): string {
  const marks = column.keys.map((key, index) => {
    const x = Math.round(PADDING + index * 3 * CHARACTER_WIDTH);
    return text(x, y, KEY_COLOURS[key], key, ' font-size="10" font-weight="bold"');
  });
  return [
    ...marks,
    text(nameOffset, y, INK, column.name, column.keys.includes('PK') ? ' font-weight="bold"' : ''),
    text(width - PADDING, y, FAINT_INK, typeLabel(column), ' text-anchor="end"'),
  ].join('');
}

function text(x: number, y: number, colour: string, content: string, attributes: string): string {
  return `<text x="${x}" y="${y}" fill="${colour}"${attributes}>${xml(content)}</text>`;
}

/** XML cannot hold control characters at all, even as references. */
function xml(content: string): string {
  return content
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
