import type { EntityType } from '@keelson/model';
import { QueryError } from '../errors/query-error';
import type { Node } from '../expressions/nodes';
import type { Relation } from './relation';
import type { Value, View } from './values';

/** What all the statements of one query share while they are built. */
export class Translation {
  /** The hierarchies whose filters are being translated, which do not apply inside themselves. */
  readonly filtering = new Set<EntityType>();
  #aliasCount = 0;

  constructor(readonly filters: ReadonlyMap<EntityType, readonly Node[]>) {}

  alias(): string {
    return `t${this.#aliasCount++}`;
  }
}

/** What the variables of the enclosing callbacks stand for. */
export interface Scope {
  readonly translation: Translation;
  readonly lookUp: (variable: Node) => Value;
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

export function seenThrough(scope: Scope, view: View): Scope {
  return { translation: scope.translation, lookUp: (variable) => view(scope.lookUp(variable)) };
}
