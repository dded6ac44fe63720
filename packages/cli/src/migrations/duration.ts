import { InvalidArgumentError } from 'commander';

const UNITS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, min: 60_000, h: 3_600_000 };

/** A flag's time in milliseconds, which is also what a bare number means, as in Postgres. */
export function parseDuration(text: string): number {
  const [, amount, unit = 'ms'] = /^\s*(\d+(?:\.\d+)?)\s*(ms|s|min|m|h)?\s*$/i.exec(text) ?? [];
  if (amount === undefined) throw new InvalidArgumentError('Give a time such as 500ms, 2s or 5m.');
  return Math.ceil(Number(amount) * (UNITS[unit.toLowerCase()] as number));
}
