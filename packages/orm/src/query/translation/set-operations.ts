import type { EntityType, Property } from '@keelson/model';
import { sql } from 'kysely';
import { QueryError } from '../errors/query-error';
import type { ExpressionShape } from '../expressions/expression-shape';
import type { SetOperator } from '../expressions/operator-names';
import { alternatives } from '../operators/alternatives';
import { asOperand, isNullParameter, isUntyped, toScalar } from '../relational/operands';
import { Relation, type SortTerm } from '../relational/relation';
import { computedType, isNumber, readsAsText, type ScalarType } from '../relational/scalar-types';
import type { Sql } from '../relational/sql';
import { depthAbove, wrapped } from '../relational/subqueries';
import {
  type EntityValue,
  memoize,
  type ObjectValue,
  type Pair,
  type ScalarValue,
  scalar,
  test,
  type Value,
} from '../relational/values';
import { collapse, distinct } from './grouping';
import { mergedIncludes } from './includes';
import { asObject } from './owned-parts';

/**
 * All four start from `union all`, and group its rows where they drop repeats. Postgres runs that as it runs its own
 * set operations, and it also works for entities and for types without an equality, such as `json`.
 */
export function combine(op: SetOperator, left: Relation, right: Relation, shape: ExpressionShape): Relation {
  const sides = new Sides(op, left, right);
  const { rows } = sides;
  rows.element = sides.zip(left.element, right.element, shape);
  if (op === 'union') return distinct(rows);
  const side = scalar(sides.column(sql`0`, sql`1`), computedType('integer', `the side of ${op}()`), false);
  if (op === 'unionAll') return sides.oneAfterTheOther(side);
  rows.element = collapse(rows, rows.element, op);
  const [groups, view] = wrapped(rows);
  const isKept = op === 'except' ? sql`max(${side.sql}) = 0` : sql`min(${side.sql}) < max(${side.sql})`;
  groups.conditions.push(view(test(isKept, false)).sql);
  return groups;
}

class Sides {
  readonly rows: Relation;
  readonly #columns: [Sql, Sql][] = [];
  readonly #alias: string;

  constructor(
    private readonly op: SetOperator,
    private readonly left: Relation,
    private readonly right: Relation,
  ) {
    const { translation } = left;
    this.#alias = translation.alias();
    this.rows = new Relation(translation, () => {
      const selects = [left, right].map((side, at) =>
        side.select(this.#columns.map((pair, index) => sql`${pair[at]} as ${sql.id(`c${index}`)}`)),
      );
      return sql`(${sql.join(selects, sql` union all `)}) as ${sql.id(this.#alias)}`;
    });
    this.rows.depth = depthAbove(left, right);
  }

  column(left: Sql, right: Sql): Sql {
    return sql.id(this.#alias, `c${this.#columns.push([left, right]) - 1}`);
  }

  /** A row is told apart, and sorted, by the terms of its own side, which are null on the other. */
  oneAfterTheOther(side: ScalarValue): Relation {
    const { left, right, rows } = this;
    const [ofLeft, ofRight] = [true, false].map((isLeft) =>
      memoize(({ sql: own, type }: ScalarValue): ScalarValue => {
        const none = asOperand(sql`null`, type);
        return scalar(isLeft ? this.column(own, none) : this.column(none, own), type, true);
      }),
    ) as [(value: ScalarValue) => ScalarValue, (value: ScalarValue) => ScalarValue];
    let identity: ScalarValue[] | undefined;
    rows.identity = () => {
      const [a, b] = [left.identity(), right.identity()];
      identity ??= a.length > 0 && b.length > 0 ? [side, ...a.map(ofLeft), ...b.map(ofRight)] : [];
      return identity;
    };
    const terms = ({ order }: Relation, of: typeof ofLeft): SortTerm[] =>
      order.map((term) => ({ ...term, value: of(term.value) }));
    const own = [...terms(left, ofLeft), ...terms(right, ofRight)];
    if (own.length > 0) rows.order = [{ value: side, isDescending: false }, ...own];
    return rows;
  }

  /** The shapes are known to agree. */
  zip(a: Value, b: Value, shape: ExpressionShape): Value {
    if (a.kind === 'entity' && shape.kind === 'entity') return this.#entity(a, b as EntityValue, shape.type);
    if (a.kind === 'owned' && b.kind === 'owned' && shape.kind === 'owned') {
      return { ...a, entity: this.#entity(a.entity, b.entity, a.entity.type) };
    }
    if (shape.kind === 'object') {
      const [left, right] = [a, b].map((side) => asObject(side, this.rows.translation)) as [ObjectValue, ObjectValue];
      const fields = [...shape.fields].map(
        ([name, field]) =>
          [name, this.zip(left.fields.get(name) as Value, right.fields.get(name) as Value, field)] as const,
      );
      const always = toScalar(test(sql`true`, false));
      const presence =
        (left.presence ?? right.presence) && this.#scalar(left.presence ?? always, right.presence ?? always);
      return { ...left, fields: new Map(fields), presence };
    }
    // Null stays without a type until a later side gives it one.
    return isNullParameter(a) && isNullParameter(b) ? a : this.#scalar(a, b);
  }

  #entity(a: EntityValue, b: EntityValue, type: EntityType): EntityValue {
    return {
      kind: 'entity',
      type,
      column: memoize((property: Property) => this.column(a.column(property), b.column(property))),
      classIndex: memoize<void, Sql>(() => this.column(a.classIndex(), b.classIndex())),
      isNullable: a.isNullable || b.isNullable,
      home: this.rows,
      references: new Map(),
      includes: mergedIncludes(a.includes, b.includes),
    };
  }

  #scalar(left: Value, right: Value): ScalarValue {
    const [a, b] = this.#inOneType(left, right);
    // One side's enum must not refuse the other's values.
    const isPlain =
      a.type.codec !== b.type.codec &&
      !a.type.converter &&
      !a.type.isArray &&
      (isNumber(a.type) || a.type.kind === 'string');
    const type = isPlain ? { ...a.type, codec: computedType(a.type.kind, a.type.subject).codec } : a.type;
    const isOptionalMember = a.isOptionalMember && (b.isOptionalMember || !b.isNullable);
    return { ...scalar(this.column(a.sql, b.sql), type, a.isNullable || b.isNullable), isOptionalMember };
  }

  #inOneType(left: Value, right: Value): Pair {
    if (!isUntyped(left) && !isUntyped(right)) {
      const [a, b] = [toScalar(left), toScalar(right)];
      if (sortOf(a.type) !== sortOf(b.type)) {
        throw new QueryError(
          'invalidValue',
          `The sides of ${this.op}() must agree, but ${a.type.subject} is ${a.type.castType} and ${b.type.subject} is ${b.type.castType}.`,
        );
      }
      // Left bare, the columns keep their indexes for the steps that follow.
      const isSame = a.type.castType === b.type.castType && a.type.kind === b.type.kind;
      if (isSame && isNumber(a.type) && isNumber(b.type) && !a.type.fragment && !b.type.fragment) return [a, b];
    }
    return alternatives(this.op, left, right, `${this.op}()`);
  }
}

function sortOf(type: ScalarType): string {
  return isNumber(type) ? 'number' : readsAsText(type) ? 'text' : `${type.kind} ${type.isArray}`;
}
