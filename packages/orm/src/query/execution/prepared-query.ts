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
import { type Shortcut, shortcutOf, takeShortcut } from './shortcut';

/** All that is kept for one shape of query. */
export interface QueryPlan extends RowsPlan {
  readonly shape: Shaper;
  readonly isTracking: boolean;
}

interface WithShortcut {
  readonly shortcut?: Shortcut;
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
  plan<Plan extends RowsPlan>(
    variant: string,
    compile: (relation: Relation, layout: RowLayout) => Plan,
  ): Plan & WithShortcut {
    const { services, settings } = this.definition;
    const isTracking = settings.isTracking ?? true;
    const key = `${variant} ${isTracking} ${settings.splitting} ${settings.lock} ${this.shape.key}`;
    const build = (translation: Translation): Plan => {
      const relation = translateSequence(this.parts, emptyScope(translation), { lock: settings.lock });
      return compile(relation, new RowLayout(isTracking, settings.splitting));
    };
    return cachedPlan(services.model, key, () => {
      const translation = new Translation(this.shape.filters, services.model);
      const plan = build(translation);
      if (translation.innerJoins.size === 0) return plan;
      const trusting = build(new Translation(this.shape.filters, services.model, true));
      if (trusting.statement.sql === plan.statement.sql) return plan;
      return { ...plan, shortcut: shortcutOf(trusting, translation.innerJoins) };
    });
  }

  /** Runs the plan's first statement. */
  async fetch(
    plan: RowsPlan & WithShortcut,
    options?: OperationOptions,
    extras: readonly Parameter[] = noExtras,
  ): Promise<CellRow[]> {
    const { session } = this.definition.services;
    const { values } = this.shape;
    const executeOptions = this.#options(options);
    const rows = plan.shortcut && (await takeShortcut(session, plan.shortcut, { values, extras }, executeOptions));
    return rows ?? (await session.execute(plan.statement, bindAll(plan, values, extras), executeOptions)).rows;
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
