import type { EntityType, Property } from '@keelson/model';
import { type CellRow, codecFor, encodeArray, type OperationOptions, type RawRow } from '@keelson/postgres';
import { sql } from 'kysely';
import type { Column } from '../../mapping/column';
import type { ContextServices } from '../../services/context-services';
import type { TrackedEntity } from '../../tracking/state/tracked-entity';
import { cachedPlan } from '../cache/plan-cache';
import { QueryShape } from '../cache/query-shape';
import { setNode } from '../definition/query-definition';
import type { Relation } from '../relational/relation';
import { Translation } from '../relational/scope';
import { allOf, cast, extraPlaceholder } from '../relational/sql';
import { appendColumns, entityShaper } from '../shaping/entity-shaper';
import { RowLayout, type RowsPlan, shapeAll } from '../shaping/row-layout';
import { entityOf, openEntities } from '../translation/entity-source';

/** Rows to read by the values of some columns, as Postgres compares them. */
export interface RowLookup {
  readonly type: EntityType;
  readonly by: readonly Property[];
  /** For each lookup, the text of each of those columns. */
  readonly keys: readonly (readonly (string | null)[])[];
  /** Leaves out the rows that any query filter hides. Enforced ones always apply, or a key would reach another tenant. */
  readonly isFiltered?: boolean;
}

/** The texts that find an entry's row by these columns. */
export function keyTextsOf(entry: TrackedEntity, columns: readonly Column[]): (string | null)[] {
  return columns.map((column) =>
    column.textFrom(entry.isNew ? column.snapshotOf(entry.get(column)) : entry.slots[column.index]),
  );
}

/** For each lookup its rows, as the type's reader expects them from offset 0. Nothing is tracked. */
export async function readStoredRows(
  services: ContextServices,
  lookup: RowLookup,
  options?: OperationOptions,
): Promise<RawRow[][]> {
  const { rows } = await run(services, lookup, options, 'cells', (relation) => {
    const layout = new RowLayout(false, 'single');
    appendColumns(entityOf(relation), layout, true);
    layout.append(sql.id('wanted', 'n'), 'bigint');
    return layout.compile(relation);
  });
  const found = lookup.keys.map((): RawRow[] => []);
  // Every column was asked for as text.
  for (const row of rows) found[Number(row.at(-1)) - 1]?.push(row as RawRow);
  return found;
}

/** Reads the rows through the tracker, with their owned values and these deferred members, as a query would. */
export async function trackStoredRows(
  services: ContextServices,
  lookup: RowLookup,
  deferred: readonly Property[],
): Promise<void> {
  const includes = new Map(deferred.map((member) => [member, { refinement: undefined, includes: new Map() }]));
  const { plan, rows, values } = await run(
    services,
    lookup,
    undefined,
    `entities ${deferred.map(({ name }) => name)}`,
    (relation) => {
      const layout = new RowLayout(true, 'single');
      const shape = entityShaper({ ...entityOf(relation), includes }, layout, true);
      return { ...layout.compile(relation), shape };
    },
  );
  shapeAll(rows, plan.shape, { tracker: services.tracker, values, children: new Map() });
}

async function run<Plan extends RowsPlan>(
  services: ContextServices,
  { type, by, keys, isFiltered }: RowLookup,
  options: OperationOptions | undefined,
  variant: string,
  compile: (relation: Relation) => Plan,
): Promise<{ plan: Plan; rows: CellRow[]; values: readonly unknown[] }> {
  const { key, filters, values } = new QueryShape(services, [setNode(type)], isFiltered ? [] : 'unenforced');
  const signature = `stored ${variant} ${by.map((property) => type.properties.indexOf(property))} ${key}`;
  const plan = cachedPlan(services.model, signature, () => compile(openWanted(new Translation(filters), type, by)));
  const arrays = by.map((_, at) => encodeArray(keys.map((texts) => texts[at] ?? null)));
  const parameters = plan.binders.map((binder) => binder.bind(values, arrays));
  const { rows } = await services.session.execute(plan.statement, parameters, { ...options, intent: 'read' });
  return { plan, rows, values };
}

function openWanted(translation: Translation, type: EntityType, by: readonly Property[]): Relation {
  const relation = openEntities(translation, type);
  const arrays = by.map((_, at) => extraPlaceholder(at, 'text[]'));
  const names = by.map((_, at) => sql.id(`k${at}`));
  const matches = by.map(
    (property, at) =>
      sql`${entityOf(relation).column(property)} = ${cast(sql.id('wanted', `k${at}`), codecFor(property).castType)}`,
  );
  relation.joins.push(
    () =>
      sql`join unnest(${sql.join(arrays)}) with ordinality as "wanted"(${sql.join(names)}, "n") on ${allOf(matches)}`,
  );
  return relation;
}
