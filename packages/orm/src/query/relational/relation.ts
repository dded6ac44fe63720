import type { TableMetadata } from '@keelson/model';
import { sqlBuilder } from '@keelson/postgres';
import { type SelectQueryBuilder, sql } from 'kysely';
import type { Translation } from './scope';
import type { SharedSubquery } from './shared-subquery';
import { allOf, type Sql } from './sql';
import type { EntityValue, ScalarValue, Value } from './values';

export interface SortTerm {
  readonly value: ScalarValue;
  readonly isDescending: boolean;
  /** Added by `stabilize`, so that a further term would have no effect. */
  readonly isTieBreak?: boolean;
}

export type LockWait = 'wait' | 'skipLocked' | 'noWait';

const lockSuffixes: Record<LockWait, string> = { wait: '', skipLocked: ' skip locked', noWait: ' nowait' };

export type Select = SelectQueryBuilder<unknown, never, unknown>;

/**
 * One select while it is being built. Its clauses are functions where they may still grow: a subquery gets a column
 * when something outside first asks for it. So a select is rendered only after all that refers to it.
 */
export class Relation {
  /** What each row is. */
  element!: Value;
  /** Across a many-to-many, the join entity of each row. */
  link: EntityValue | undefined;
  /** A `SharedSubquery` among them becomes a join only if it is used more than once. */
  readonly joins: ((() => Sql) | SharedSubquery)[] = [];
  /** What subqueries have given for these rows, by the structure of their nodes. */
  readonly subqueryValues = new Map<string, Value>();
  readonly conditions: Sql[] = [];
  /** For the children of one parent: the condition that picks them, and its two sides. */
  parent: { readonly condition: Sql; readonly column: Sql; readonly value: Sql } | undefined;
  /** Sorted by ahead of `order`, though it is the same in every row. */
  orderPrefix: Sql | undefined;
  groupBy: readonly Sql[] = [];
  /** Its rows are all those that a `group by` right below it gives. */
  isAllGroups = false;
  isDistinct = false;
  order: SortTerm[] = [];
  /** Values that tell rows apart, where there are any. */
  identity: () => ScalarValue[] = () => [];
  /** The rows come from the user's SQL, whose own order a key must not replace. */
  hasOwnOrder = false;
  offset: Sql | undefined;
  limit: Sql | undefined;
  /** The limit also lets through the rows that tie with the last. */
  keepsTies = false;
  /** The aliases of the tables that hold the rows, unless they come through a subquery. */
  readonly tables = new Map<TableMetadata, string>();
  lock: LockWait | undefined;
  /** How many subqueries lie below. */
  depth = 0;

  constructor(
    readonly translation: Translation,
    readonly source: () => Sql,
  ) {}

  get isPaged(): boolean {
    return this.limit !== undefined || this.offset !== undefined;
  }

  get hasJoins(): boolean {
    return this.joins.some((join) => typeof join === 'function');
  }

  /** Breaks ties by identity, so that the same rows come in the same order every time. */
  stabilize(): void {
    if (this.hasOwnOrder && this.order.length === 0) return;
    for (const value of this.identity()) {
      if (!this.order.some((term) => term.value.sql === value.sql))
        this.order.push({ value, isDescending: false, isTieBreak: true });
    }
  }

  /** With a limit, an index on a reference's column saves sorting all the rows, but only an inner join can start there. */
  startFromOrder(): void {
    this.order[0]?.value.origin?.entity.joinInner?.();
  }

  from(source: Sql = this.source()): Sql {
    return sql.join(
      [source, ...this.joins.map((join) => (typeof join === 'function' ? sql` ${join()}` : join.asJoin))],
      sql``,
    );
  }

  /** As an operand of a join. */
  joinable(): Sql {
    return this.hasJoins ? sql`(${this.from()})` : this.source();
  }

  /** Kysely puts it in brackets wherever it is nested. Without `isSorted`, it is sorted only to be paged. */
  select(columns: readonly Sql[], isSorted = false): Select {
    // Kysely's types want tables that it knows; at run time it takes any expression.
    let select = (sqlBuilder.selectFrom(this.from() as never) as unknown as Select).select(
      (columns.length > 0 ? columns : [sql`1`]) as never[],
    ) as Select;
    if (this.isDistinct) select = select.distinct();
    if (this.conditions.length > 0) select = select.where(allOf(this.conditions).$castTo<boolean>());
    if (this.groupBy.length > 0) select = select.groupBy(this.groupBy);
    if (this.orderPrefix) select = select.orderBy(this.orderPrefix);
    for (const { value, isDescending } of isSorted || this.isPaged ? this.order : []) {
      select = select.orderBy(isDescending ? sql`${value.sql} desc` : value.sql);
    }
    if (this.keepsTies) select = select.modifyEnd(sql`fetch first (${this.limit}) rows with ties`);
    else if (this.limit) select = select.limit(this.limit.$castTo<number>());
    if (this.offset) select = select.offset(this.offset.$castTo<number>());
    if (!this.lock) return select;
    const aliases = [...this.tables.values()].map((alias) => sql.id(alias));
    return select.modifyEnd(sql`for update of ${sql.join(aliases)}${sql.raw(lockSuffixes[this.lock])}`);
  }
}
