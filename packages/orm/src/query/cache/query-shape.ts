import type { EntityType, Model } from '@keelson/model';
import { didYouMean } from '@keelson/model';
import type { ContextServices } from '../../services/context-services';
import { QueryError } from '../errors/query-error';
import type { Navigation, Node } from '../expressions/nodes';
import { recordLambda } from '../expressions/recording';
import { asCondition } from '../expressions/steps';
import { chainOperands } from '../expressions/walks';

/** The query filters to leave out: all, all that are not enforced, or those with these names. */
export type IgnoredFilters = 'all' | 'unenforced' | readonly string[];

let walkCount = 0;

/**
 * Splits recorded nodes into a key, which is the same whenever the SQL would be, and the values to bind.
 * The query filters of every type that the nodes reach are recorded afresh, and are part of both.
 */
export class QueryShape {
  key = '';
  /** A value node's `slot` is its index here. */
  readonly values: unknown[] = [];
  /** Lambdas, by the root type of the hierarchy. */
  readonly filters = new Map<EntityType, Node[]>();
  readonly #walk = ++walkCount;
  #variableCount = 0;

  constructor(services: ContextServices, nodes: readonly Node[], ignored: IgnoredFilters) {
    for (const node of nodes) this.#visit(node);
    if (ignored === 'all') this.filters.clear();
    else this.#recordFilters(services, ignored);
  }

  #recordFilters(services: ContextServices, ignored: Exclude<IgnoredFilters, 'all'>): void {
    if (ignored !== 'unenforced' && ignored.length > 0) checkFilterNames(services.model, ignored);
    // A filter may reach more types, which this loop then meets too.
    for (const [type, lambdas] of this.filters) {
      this.key += '|';
      for (const { name, predicate, isEnforced } of type.queryFilters) {
        if (ignored === 'unenforced' ? !isEnforced : name !== undefined && ignored.includes(name)) continue;
        const lambda = recordLambda(
          'hasQueryFilter',
          { kind: 'entity', type },
          predicate,
          asCondition,
          services.context,
        );
        lambdas.push(lambda);
        this.#visit(lambda);
      }
    }
  }

  #visit(node: Node): void {
    switch (node.op) {
      case 'value':
      case 'list':
      case 'variable':
        if (node.seenBy !== this.#walk) {
          node.seenBy = this.#walk;
          node.slot = node.op === 'variable' ? this.#variableCount++ : this.values.push(node.data) - 1;
        }
        this.key += `${node.op}${node.tag}:${node.slot},`;
        return;
      case 'set':
        this.#reach(node.data);
        break;
      case 'member':
      case 'hop':
      case 'related':
        if ('target' in node.data) this.#follow(node.data);
        break;
    }
    this.key += `${node.op}${node.tag}(`;
    for (const arg of node.op === 'and' || node.op === 'or' ? chainOperands(node) : node.args) this.#visit(arg);
    this.key += ')';
  }

  #follow(navigation: Navigation): void {
    this.#reach(navigation.target);
    if (navigation.memberKind === 'skipNavigation') this.#reach(navigation.joinType);
  }

  #reach({ rootType }: EntityType): void {
    if (rootType.queryFilters.length > 0 && !this.filters.has(rootType)) this.filters.set(rootType, []);
  }
}

const filterNames = new WeakMap<Model, ReadonlySet<string>>();

function checkFilterNames(model: Model, names: readonly string[]): void {
  const known =
    filterNames.get(model) ??
    new Set(model.entityTypes.flatMap((type) => type.queryFilters.flatMap((filter) => filter.name ?? [])));
  filterNames.set(model, known);
  for (const name of names) {
    if (known.has(name)) continue;
    const hint = didYouMean(String(name), known) || ' Name it in hasQueryFilter(), or pass no name to ignore all.';
    throw new QueryError('invalidValue', `ignoreQueryFilters(): the model has no filter named '${name}'.${hint}`);
  }
}
