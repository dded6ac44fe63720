import type { EntityType, ForeignKeyMetadata, Model } from '@keelson/model';
import { QueryError } from '../errors/query-error';
import type { Node } from '../expressions/nodes';
import { variablesOf } from '../expressions/walks';
import type { Relation } from './relation';
import type { ObjectValue, Value, View } from './values';

/** What all the statements of one query share while they are built. */
export class Translation {
  /** The hierarchies whose filters are being translated, which do not apply inside themselves. */
  readonly filtering = new Set<EntityType>();
  /** The foreign keys along which an inner join would get a better plan. */
  readonly innerJoins = new Set<ForeignKeyMetadata>();
  #aliasCount = 0;

  /** Without the model, no table is known to show all its rows. */
  constructor(
    readonly filters: ReadonlyMap<EntityType, readonly Node[]>,
    readonly model?: Model,
    /** Whether it makes those inner joins, which give every row only while the database is as the model says. */
    readonly trustsKeys = false,
  ) {}

  alias(): string {
    return `t${this.#aliasCount++}`;
  }
}

/** What the variables of the enclosing callbacks stand for. */
export interface Scope {
  readonly translation: Translation;
  readonly lookUp: (variable: Node) => Value;
  /** The value of a node that spans rows, such as a window, which a select below has worked out. */
  readonly computed?: ((node: Node) => Value | undefined) | undefined;
}

/** The scope of a callback's body, which is evaluated for each row of `relation`. */
export interface RowScope extends Scope {
  readonly relation: Relation;
}

export function emptyScope(translation: Translation): Scope {
  return {
    translation,
    lookUp() {
      throw new QueryError(
        'misusedExpression',
        'An expression is used outside the callback that made it. Share a function that builds it instead.',
      );
    },
  };
}

export function bind(scope: Scope, variable: Node, value: Value, relation: Relation): RowScope {
  return { ...scope, relation, lookUp: (wanted) => (wanted === variable ? value : scope.lookUp(wanted)) };
}

/** The scope of a callback's body. For the two variables of a join, the element is an object of both rows. */
export function bindLambda(scope: Scope, lambda: Node, element: Value, relation: Relation): RowScope {
  const [variable, second] = variablesOf(lambda) as [Node, Node?];
  if (!second) return bind(scope, variable, element, relation);
  const [left, right] = (element as ObjectValue).fields.values();
  return bind(bind(scope, variable, left as Value, relation), second, right as Value, relation);
}

export function pairOf(left: Value, right: Value): ObjectValue {
  return { kind: 'object', fields: new Map(Object.entries([left, right])), isArray: true };
}

export function seenThrough(scope: Scope, view: View): Scope {
  const computed = (node: Node): Value | undefined => {
    const value = scope.computed?.(node);
    return value && view(value);
  };
  return { translation: scope.translation, lookUp: (variable) => view(scope.lookUp(variable)), computed };
}
