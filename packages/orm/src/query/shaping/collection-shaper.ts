import type { CellRow } from '@keelson/postgres';
import { sql } from 'kysely';
import { Relation } from '../relational/relation';
import { computedType } from '../relational/scalar-types';
import type { Translation } from '../relational/scope';
import { cast, extraPlaceholder, type Sql } from '../relational/sql';
import { Subquery, viewFrom } from '../relational/subqueries';
import { sameView, scalar, type View } from '../relational/values';
import { RowLayout, type Run, type Shaper, type Split, shapeAll } from './row-layout';
import { elementShaper } from './value-shaper';

export type CollectionShaper = (row: CellRow, run: Run) => unknown[];

export interface CollectionSource {
  readonly translation: Translation;
  readonly open: (view: View) => Relation;
  readonly isIncluded: boolean;
  readonly isTracking: boolean;
}

/** Neither way joins children to parents in one flat result, so no row is ever repeated. */
export function collectionShaper(source: CollectionSource, parent: RowLayout): CollectionShaper {
  return parent.splitsOff(source.isIncluded) ? splitCollection(source, parent) : nestedCollection(source, parent);
}

function nestedCollection({ open, isTracking }: CollectionSource, parent: RowLayout): CollectionShaper {
  const relation = open(sameView);
  relation.stabilize();
  const layout = new RowLayout(isTracking, 'single');
  const shape = elementShaper(relation, layout);
  const position = parent.append(layout.nest(relation), undefined);
  return (row, run) => {
    // Within other nested rows, it has been parsed already.
    const cell = row[position] as string | CellRow[];
    return shapeAll(typeof cell === 'string' ? JSON.parse(cell) : cell, shape, run);
  };
}

/**
 * The parents' values are sent back as arrays, so the children are those of exactly the rows that were loaded, and
 * the parents' query is not run again. Postgres itself matches them up, whatever the collation or the type.
 */
export function splitCollection(source: CollectionSource, parent: RowLayout): CollectionShaper {
  const { translation } = source;
  const alias = translation.alias();
  const keyPositions: number[] = [];
  const parents = new Relation(translation, () => {
    if (keyPositions.length === 0) return sql`(select 1) as ${sql.id(alias)}("n")`;
    const arrays = keyPositions.map((_, index) => extraPlaceholder(index, 'text[]'));
    const names = keyPositions.map((_, index) => sql.id(`k${index}`));
    return sql`unnest(${sql.join(arrays)}) with ordinality as ${sql.id(alias)}(${sql.join(names)}, "n")`;
  });
  const expose = (column: Sql, castType: string): Sql =>
    cast(sql.id(alias, `k${keyPositions.push(parent.positionOf(column, castType)) - 1}`), castType);

  const children = source.open(viewFrom(parents, expose));
  children.stabilize();
  const subquery = new Subquery(children);
  parents.joins.push(() => sql`cross join lateral ${subquery.render()}`);
  subquery.showIn(parents);
  const place = scalar(sql.id(alias, 'n'), computedType('integer', 'the parent'), false);
  // Sorting parent by parent lets Postgres send the first rows before it has read the last.
  if (parents.order.length > 0) parents.order.unshift({ value: place, isDescending: false });

  const layout = new RowLayout(source.isTracking, parent.splitting);
  layout.append(place.sql, place.type.castType);
  const shape = elementShaper(parents, layout);
  return addSplit(parent, { ...layout.compile(parents), keyPositions }, shape);
}

/** Has the split run after the parents' statement, and gives each parent its share of the rows. */
export function addSplit(parent: RowLayout, split: Split, shape: Shaper): CollectionShaper {
  parent.splits.push(split);
  return (row, run) => shapeAll(run.children.get(split)?.get(row) ?? [], shape, run);
}
