import { type DateOnly, type ExpressionOf, type Predicate, value } from 'keelson';
import type { Wholesale } from './context.ts';
import type { Line } from './entities.ts';

/** One question, asked twice. The answers must have the same values in the same order. */
export interface Question {
  readonly name: string;
  readonly typed: (db: Wholesale) => Promise<unknown>;
  readonly sql: string;
}

export const revenue = (l: ExpressionOf<Line>) => l.price.multiply(value(1).subtract(l.discount));

export const REVENUE = 'l.price * (1 - l.discount)';

export function within(day: ExpressionOf<DateOnly>, start: DateOnly, months: number): Predicate {
  return day.gte(start).and(day.lt(value(start).plus({ months })));
}
