import { sql } from 'kysely';
import { limits } from '../errors/limits';
import { QueryError } from '../errors/query-error';
import { isNullParameter, toScalar } from './operands';
import { Relation } from './relation';
import { typeOfProperty } from './scalar-types';
import type { Sql } from './sql';
import { memoize, type ScalarValue, scalar, test, type Value, type View } from './values';

/** Makes an inner expression readable outside, and gives the way to read it. */
export type Expose = (inner: Sql, castType: string) => Sql;

const present = toScalar(test(sql`true`, false));

/** The view from `home` of another select's values. Columns are exposed only as they are asked for. */
export function viewFrom(home: Relation, expose: Expose, mayBeMissing = false): View {
  const exposed = new Map<Sql, Sql>();
  const column: Expose = (inner, castType) => {
    if (!exposed.has(inner)) exposed.set(inner, expose(inner, castType));
    return exposed.get(inner) as Sql;
  };
  const view = memoize((value: Value): Value => {
    switch (value.kind) {
      case 'parameter':
        return mayBeMissing && !isNullParameter(value) ? view(toScalar(value)) : value;
      case 'scalar': {
        const { sql: inner, type, isNullable, isOptionalMember } = toScalar(value);
        return { ...scalar(column(inner, type.castType), type, isNullable || mayBeMissing), isOptionalMember };
      }
      case 'entity':
        return {
          ...value,
          column: (property) => column(value.column(property), typeOfProperty(property).castType),
          classIndex: () => column(value.classIndex(), 'integer'),
          isNullable: value.isNullable || mayBeMissing,
          home,
          references: new Map(),
          joinInner: undefined,
        };
      case 'owned':
        return { ...value, entity: view(value.entity) };
      case 'object': {
        const fields = new Map([...value.fields].map(([name, field]) => [name, view(field)]));
        const presence = value.presence ?? (mayBeMissing ? present : undefined);
        return { ...value, fields, presence: presence && view(presence) };
      }
      case 'collection':
        return { kind: 'collection', open: (outer) => value.open((inner) => outer(view(inner))) };
      case 'group':
        return {
          kind: 'group',
          key: view(value.key),
          open: (outer) => value.open((inner) => outer(view(inner))),
          aggregate(build) {
            const own = value.aggregate(build);
            const seen = view(own);
            // Only counts and sums are never null, and of a missing group they are zero, as of an empty collection.
            return mayBeMissing && !own.isNullable ? scalar(sql`coalesce(${seen.sql}, 0)`, own.type, false) : seen;
          },
        };
    }
  }) as View;
  return view;
}

/** A select as a table of another. */
export class Subquery {
  readonly #columns: Sql[] = [];
  readonly #alias: string;

  constructor(readonly inner: Relation) {
    this.#alias = inner.translation.alias();
  }

  readonly expose: Expose = (expression) => {
    const name = `c${this.#columns.length}`;
    this.#columns.push(sql`${expression} as ${sql.id(name)}`);
    return sql.id(this.#alias, name);
  };

  render(): Sql {
    return sql`${this.inner.select(this.#columns)} as ${sql.id(this.#alias)}`;
  }

  /** Has `outer` give the same rows in the same order. */
  showIn(outer: Relation): View {
    const { inner } = this;
    const view = viewFrom(outer, this.expose);
    outer.element = view(inner.element);
    outer.link = inner.link && view(inner.link);
    outer.order = inner.order.map((term) => ({ ...term, value: view(term.value) }));
    outer.identity = (): ScalarValue[] => inner.identity().map(view);
    outer.hasOwnOrder = inner.hasOwnOrder;
    return view;
  }
}

/** Joins each row of `home` to the rows that a select gives for it. Postgres makes a plain join of it where it can. */
export function joinLaterally(home: Relation, rows: Relation, isOuter: boolean): View {
  const subquery = new Subquery(rows);
  home.joins.push(() => sql`${sql.raw(isOuter ? 'left join' : 'join')} lateral ${subquery.render()} on true`);
  return viewFrom(home, subquery.expose, isOuter);
}

/** Wraps a select in another, for operators that SQL would otherwise apply too early. `parts` are exposed at once. */
export function pushDown(inner: Relation, parts: readonly ScalarValue[] = []): Relation {
  const [outer, view] = wrapped(inner);
  for (const part of parts) view(part);
  return outer;
}

/** As `pushDown`, with the view from the new select. */
export function wrapped(inner: Relation): [Relation, View] {
  const subquery = new Subquery(inner);
  const outer = new Relation(inner.translation, () => subquery.render());
  outer.depth = depthAbove(inner);
  return [outer, subquery.showIn(outer)];
}

export function depthAbove(...inner: Relation[]): number {
  const depth = Math.max(...inner.map((relation) => relation.depth));
  if (depth < limits.subqueryDepth) return depth + 1;
  throw new QueryError(
    'tooComplex',
    `The query needs more than ${limits.subqueryDepth} nested subqueries. Filter and sort before take, skip, distinct, groupBy and union.`,
  );
}

export function unpaged(relation: Relation): Relation {
  return relation.isPaged ? pushDown(relation) : relation;
}

/** A select to which aggregates, `distinct` or `group by` can be added. */
export function aggregable(relation: Relation): Relation {
  return relation.isPaged || relation.lock ? pushDown(relation) : relation;
}
