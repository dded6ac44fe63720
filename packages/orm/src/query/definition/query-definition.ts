import type { EntityClass, EntityType } from '@keelson/model';
import { entityTypeOf } from '../../mapping/entity-types';
import type { ContextServices } from '../../services/context-services';
import type { IgnoredFilters } from '../cache/query-shape';
import { limits } from '../errors/limits';
import type { ExpressionShape } from '../expressions/expression-shape';
import { createNode, type Node, noArguments, tagOf, tooLarge } from '../expressions/nodes';
import { elementAfter } from '../expressions/steps';
import type { LockWait } from '../relational/relation';
import type { Splitting } from '../shaping/row-layout';

/** What holds for a whole query, wherever in the chain it was said. */
export interface QuerySettings {
  /** Unless it is said, results are tracked and streams are not. */
  readonly isTracking: boolean | undefined;
  readonly splitting: Splitting;
  readonly ignoredFilters: IgnoredFilters;
  readonly lock: LockWait | undefined;
  readonly mayUseReplica: boolean;
}

const defaultSettings: QuerySettings = {
  isTracking: undefined,
  splitting: 'mixed',
  ignoredFilters: [],
  lock: undefined,
  mayUseReplica: false,
};

/** Records one step, given the shape of the rows so far and the parts before it. */
export type StepRecorder = (element: ExpressionShape, earlier: readonly Node[]) => Node;

interface StepList {
  readonly record: StepRecorder;
  readonly previous: StepList | undefined;
  readonly count: number;
}

/** A query as it was written. Nothing is looked up, and no callback is run, until `record`. */
export class QueryDefinition {
  constructor(
    readonly services: ContextServices,
    private readonly source: EntityClass | { readonly record: () => Node },
    private readonly steps: StepList | undefined = undefined,
    readonly settings: QuerySettings = defaultSettings,
  ) {}

  withStep(record: StepRecorder): QueryDefinition {
    const count = (this.steps?.count ?? 0) + 1;
    if (count > limits.expressionSize) throw tooLarge();
    return new QueryDefinition(this.services, this.source, { record, previous: this.steps, count }, this.settings);
  }

  withSettings(changes: Partial<QuerySettings>): QueryDefinition {
    return new QueryDefinition(this.services, this.source, this.steps, { ...this.settings, ...changes });
  }

  /** The source, then each step. */
  record(): Node[] {
    const { source } = this;
    const recorders: StepRecorder[] = [];
    for (let step = this.steps; step; step = step.previous) recorders.push(step.record);
    const parts = [typeof source === 'function' ? setNode(entityTypeOf(this.services.model, source)) : source.record()];
    let size = 0;
    for (const record of recorders.reverse()) {
      const step = record(elementAfter(parts), parts);
      size += step.size;
      if (size > 2 * limits.expressionSize) throw tooLarge();
      parts.push(step);
    }
    return parts;
  }
}

export function rowsShape(type: EntityType): ExpressionShape {
  return { kind: 'collection', element: { kind: 'entity', type } };
}

export function setNode(type: EntityType, fragment?: Node): Node {
  return createNode('set', fragment ? [fragment] : noArguments, rowsShape(type), type, tagOf(type));
}
