import { CONTENDERS } from '../contenders/contender.ts';
import type { Standing } from '../race/race.ts';
import { ratios } from './tables.ts';

const PANEL = { width: 400, height: 180, label: 84, row: 19 };
/** Longer bars are cut here and drawn with a point, so that the short ones stay comparable. */
const LONGEST = 6;
const UNIT = 42;

const escaped = (text: string): string => text.replace(/[<>&]/g, (character) => `&#${character.charCodeAt(0)};`);

function panel({ job, milliseconds }: Standing, index: number): string {
  const results = ratios(milliseconds);
  const bars = results.map(([id, ratio], row) => {
    const y = 26 + row * PANEL.row;
    const width = Math.round(Math.min(ratio, LONGEST) * UNIT);
    const end = ratio > LONGEST ? 'l7 7l-7 7' : 'v14';
    const weight = id === 'keelson' ? ' font-weight="bold"' : '';
    return `<g${weight}><text x="${PANEL.label - 8}" y="${y + 11}" text-anchor="end">${CONTENDERS[id]}</text>
<path d="M${PANEL.label} ${y}h${width}${end}h-${width}z" fill="${id === 'keelson' ? '#0b6bcb' : '#aab4bf'}"/>
<text x="${PANEL.label + Math.max(width, UNIT) + 11}" y="${y + 11}">${ratio.toFixed(2)}</text></g>`;
  });
  return `<g transform="translate(${16 + (index % 2) * PANEL.width} ${48 + Math.floor(index / 2) * PANEL.height})">
<text y="14" font-size="13" font-weight="bold">${escaped(job.title.replaceAll('`', ''))}</text>
${bars.join('\n')}
<path d="M${PANEL.label + UNIT} 22v${results.length * PANEL.row + 4}" stroke="#1c2733" stroke-dasharray="3 2"/></g>`;
}

/** One small bar chart for each job, as an SVG that needs nothing else. */
export function chart(standings: readonly Standing[]): string {
  const [width, height] = [2 * PANEL.width + 24, Math.ceil(standings.length / 2) * PANEL.height + 48];
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" font-family="sans-serif" font-size="12" fill="#1c2733">
<rect width="${width}" height="${height}" fill="#fff"/>
<text x="16" y="28" font-size="14">Time as a ratio to plain pg, which is the dashed line. Shorter is faster.</text>
${standings.map(panel).join('\n')}
</svg>
`;
}
