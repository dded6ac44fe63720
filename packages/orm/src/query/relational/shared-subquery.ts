import { type OperationNodeSource, sql } from 'kysely';

/** Where a shared subquery stands in a statement. The compiler asks it for its SQL. */
export class SharedPlace {
  constructor(
    readonly subquery: SharedSubquery,
    readonly isJoin: boolean,
  ) {}
}

/**
 * A subquery of one value. Postgres runs one for each place that it is written in, so one that turns out to be used
 * more than once is joined instead. That shows only when the whole statement is compiled.
 */
export class SharedSubquery {
  readonly asValue = sql.val(new SharedPlace(this, false));
  readonly asJoin = sql.val(new SharedPlace(this, true));

  constructor(
    readonly select: OperationNodeSource,
    readonly alias: string,
    readonly home: { readonly isPaged: boolean },
  ) {}
}

interface Uses {
  values: number;
  joins: number;
  /** The `from` clause comes after the select list, and before all that picks the rows. */
  picksRows: boolean;
}

/** Counts the places while a statement is first compiled, and says what stands in each. */
export class SubquerySharing {
  readonly #uses = new Map<SharedSubquery, Uses>();
  #joined: ReadonlySet<SharedSubquery> = new Set();

  sqlAt({ subquery, isJoin }: SharedPlace): OperationNodeSource {
    const uses = this.#uses.get(subquery) ?? { values: 0, joins: 0, picksRows: false };
    this.#uses.set(subquery, uses);
    uses[isJoin ? 'joins' : 'values']++;
    uses.picksRows ||= !isJoin && uses.joins > 0;
    const { select, alias } = subquery;
    if (!this.#joined.has(subquery)) return isJoin ? sql`` : sql`${select}`;
    return isJoin ? sql` left join lateral ${select} as ${sql.id(alias)}("c0") on true` : sql.id(alias, 'c0');
  }

  /** Whether the statement must be compiled again. A join would be run for the rows that a limit drops, too. */
  joinRepeated(): boolean {
    const repeated = [...this.#uses].filter(
      ([{ home }, { values, joins, picksRows }]) => joins > 0 && values > joins && (picksRows || !home.isPaged),
    );
    this.#joined = new Set(repeated.map(([subquery]) => subquery));
    return repeated.length > 0;
  }
}
