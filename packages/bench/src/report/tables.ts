import { CONTENDERS, type ContenderId } from '../contenders/contender.ts';
import type { Figure } from '../probes/probe.ts';
import type { Standing } from '../race/race.ts';

type Times = ReadonlyMap<ContenderId, number>;

function table(header: string[], rows: string[][]): string {
  const rule = header.map((_, column) => (column === 0 ? '---' : '---:'));
  return [header, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

const rounded = (value: number): string =>
  value.toFixed(Number.isInteger(value) || Math.abs(value) >= 100 ? 0 : Math.abs(value) < 1 ? 2 : 1);

/** Each contender's time over plain pg's, leaving plain pg out. */
export function ratios(times: Times): [ContenderId, number][] {
  const yardstick = times.get('pg') as number;
  return [...times].filter(([id]) => id !== 'pg').map(([id, time]) => [id, time / yardstick]);
}

export function raceTable(standings: readonly Standing[]): string {
  const ids = [...new Set(standings.flatMap(({ milliseconds }) => ratios(milliseconds).map(([id]) => id)))];
  const rows = standings.map(({ job, milliseconds }) => {
    const results = ratios(milliseconds);
    const best = Math.min(...results.map(([, ratio]) => ratio));
    const cells = ids.map((id) => {
      const ratio = new Map(results).get(id);
      if (ratio === undefined) return '';
      const missed = id === 'keelson' && ratio > (job.target ?? Number.POSITIVE_INFINITY) ? ' (missed)' : '';
      return (ratio === best ? `**${ratio.toFixed(2)}**` : ratio.toFixed(2)) + missed;
    });
    return [job.title, `${rounded(milliseconds.get('pg') as number)} ms`, job.target?.toFixed(2) ?? '', ...cells];
  });
  const heading = standings[0].job.isDistant ? 'Job, a millisecond away' : 'Job, on loopback';
  return table([heading, CONTENDERS.pg, 'Target', ...ids.map((id) => CONTENDERS[id])], rows);
}

export function timesTable(ids: readonly ContenderId[], rows: readonly (readonly [string, Times])[]): string {
  const cell = (time: number | undefined): string => (time === undefined ? '' : `${rounded(time)} ms`);
  return table(
    ['', ...ids.map((id) => CONTENDERS[id])],
    rows.map(([title, times]) => [title, ...ids.map((id) => cell(times.get(id)))]),
  );
}

export function figuresTable(figures: readonly Figure[]): string {
  return table(
    ['At scale', CONTENDERS.keelson, 'Limit', CONTENDERS.pg],
    figures.map(({ title, value, unit, limit, plainPg }) => [
      title,
      `${rounded(value)} ${unit}${value > (limit ?? value) ? ' (missed)' : ''}`,
      `${limit ?? ''}`,
      plainPg === undefined ? '' : rounded(plainPg),
    ]),
  );
}
