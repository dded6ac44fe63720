import type { Node } from './nodes';

/** The method by which a `Query` records itself inside another query's callback. */
export const AS_SEQUENCE = Symbol('asSequence');

export function sequenceOfQuery(value: unknown): Node | undefined {
  return (value as { [AS_SEQUENCE]?: () => Node } | null | undefined)?.[AS_SEQUENCE]?.();
}
