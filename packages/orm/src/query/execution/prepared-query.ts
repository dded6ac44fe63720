import type { CellRow, ExecuteOptions, OperationOptions, Parameter } from '@keelson/postgres';
import { cachedPlan } from '../cache/plan-cache';
import { QueryShape } from '../cache/query-shape';
import type { QueryDefinition } from '../definition/query-definition';
import type { Node } from '../expressions/nodes';
import type { Relation } from '../relational/relation';
import { emptyScope, Translation } from '../relational/scope';
import { RowLayout, type RowsPlan, type Shaper } from '../shaping/row-layout';
import { elementShaper } from '../shaping/value-shaper';
import { translateSequence } from '../translation/translate-sequence';
import { readOptions } from './options';
import { bindAll, noExtras, shapeRows } from './rows';

/** All that is kept for one shape of query. */
export interface QueryPlan extends RowsPlan {
  readonly shape: Shaper;
  readonly isTracking: boolean;
}

/** One execution of a query: its callbacks have been run, and its values set apart from its shape. */
export class PreparedQuery {
  readonly parts: readonly Node[];
  readonly shape: QueryShape;

  constructor(readonly definition: QueryDefinition) {
    this.parts = definition.record();
    this.shape = new QueryShape(definition.services, this.parts, definition.settings.ignoredFilters);
  }

  /** The plan for this shape. `variant` must name all that `compile` does besides. */
  plan<Plan>(variant: string, compile: (relation: Relation, layout: RowLayout) => Plan): Plan {
    const { services, settings } = this.definition;
    const isTracking = settings.isTracking ?? true;
    const key = `${variant} ${isTracking} ${settings.splitting} ${settings.lock} ${this.shape.key}`;
    return cachedPlan(services.model, key, () => {
      const scope = emptyScope(new Translation(this.shape.filters, services.model));
      const relation = translateSequence(this.parts, scope, { lock: settings.lock });
      return compile(relation, new RowLayout(isTracking, settings.splitting));
    });
  }

  /** Runs the plan's first statement. */
  async fetch(plan: RowsPlan, options?: OperationOptions, extras: readonly Parameter[] = noExtras): Promise<CellRow[]> {
    const parameters = bindAll(plan, this.shape.values, extras);
    return (await this.definition.services.session.execute(plan.statement, parameters, this.#options(options))).rows;
  }

  /** Runs the plan's split queries for these rows, and makes the results. */
  results(plan: QueryPlan, rows: readonly CellRow[], options?: OperationOptions): unknown[] | Promise<unknown[]> {
    return shapeRows(this.definition.services, plan, rows, this.shape.values, this.#options(options));
  }

  #options(options: OperationOptions | undefined): ExecuteOptions {
    return readOptions(this.definition, options);
  }
}

export function planRows(relation: Relation, layout: RowLayout): QueryPlan {
  const shape = elementShaper(relation, layout);
  return { ...layout.compile(relation), shape, isTracking: layout.isTracking };
}
