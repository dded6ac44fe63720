import type { DbContext, EntityEntry, EntityType, Property } from 'keelson';
import { graphFor } from '../round-trip';
import { type SampleGraph, savedTypes } from '../sample-graph';
import type { Random } from './random';
import { idOf, isJoinKey, keyOf, type Reference, type Row, rowOf } from './reference';

/** One script's context, with what the script knows about it. */
export class Stage {
  db: DbContext;
  reference!: Reference;
  readonly graph: SampleGraph;
  /** What has been done, for the report of a failure. */
  readonly log: string[] = [];
  /** The rows whose relationships this round has changed. Two changes of one would make the outcome a matter of precedence. */
  busy = new Set<string>();
  /** The rows that the second writer has changed behind this context's back. */
  stale = new Set<string>();
  /** Those that this round adds, whose keys are known after the save. */
  added: EntityEntry[] = [];

  constructor(
    readonly open: () => DbContext,
    readonly random: Random,
  ) {
    this.db = open();
    this.graph = graphFor(this.db);
  }

  reopen(): void {
    this.db = this.open();
    this.stale.clear();
    this.log.push('new context');
  }

  /** The rows of classes that a user reads and edits by themselves. */
  get rows(): Row[] {
    const types = savedTypes(this.db).filter((type) => !type.foreignKeys.some(isJoinKey));
    return this.reference.rows.filter((row) => types.includes(row.type));
  }

  isFree = (row: Row): boolean => !this.busy.has(idOf(row)) && !this.stale.has(idOf(row));

  /** Takes the rows for one change of relationships, if all are free. */
  take(rows: readonly (Row | undefined)[]): boolean {
    const present = rows.filter((row) => row !== undefined);
    if (!present.every(this.isFree)) return false;
    for (const row of present) this.busy.add(idOf(row));
    return true;
  }

  async entity(row: Row, db = this.db): Promise<any> {
    return (await db.set(row.type.class!).find(...keyOf(row)))!;
  }

  /** A query for one row. Nothing where its key is a shadow. */
  query(row: Row, db = this.db): any {
    const { properties } = row.type.primaryKey!;
    if (!properties.every(({ access }) => access)) return undefined;
    return db
      .set(row.type.class!)
      .where(Object.fromEntries(properties.map((each) => [each.name, row.values.get(each)])));
  }

  isTracked(row: Row): boolean {
    return this.db.changeTracker.entries().some((entry) => idOf(rowOf(entry)) === idOf(row));
  }

  /** A new value for a member of the row that nothing else depends on. The reference has it from now on. */
  change(row: Row, isFit = (_: Property) => true): { property: Property; value: unknown } | undefined {
    const property = this.random.pick(
      editableIn(row.type, this.graph).filter((each) => isFit(each) && isPresent(row, each)),
    );
    if (property === undefined) return undefined;
    const value = this.graph.value(property);
    row.values.set(property, value);
    return { property, value };
  }
}

function editableIn(type: EntityType, graph: SampleGraph): Property[] {
  const unique = [...type.keys, ...type.indexes.filter(({ isUnique }) => isUnique)].flatMap(
    ({ properties }) => properties,
  );
  return type.properties.filter((property) => graph.isGiven(type, property) && !unique.includes(property));
}

function isPresent({ type, values }: Row, { holder }: Property): boolean {
  return !holder || type.properties.some((each) => each.holder === holder && values.get(each) !== null);
}

export const isOwnMember = ({ access, holder }: Property): boolean => access !== undefined && holder === undefined;
export const hasTokens = ({ type }: Row): boolean =>
  type.properties.some(({ isConcurrencyToken }) => isConcurrencyToken);
export const includable = (type: EntityType) =>
  [...type.navigations, ...type.skipNavigations].filter(
    ({ access, holder, foreignKey }) => access && !holder && !foreignKey.isOwnership,
  );
