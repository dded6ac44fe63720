import type { CellForm, CellRow, CellStatement } from '@keelson/postgres';
import { type OperationNodeSource, sql } from 'kysely';
import type { Tracker } from '../../tracking/state/tracker';
import type { Relation, Select } from '../relational/relation';
import { type CompiledStatement, compileStatement, type Sql } from '../relational/sql';

/** What shapers need of one execution. */
export interface Run {
  readonly tracker: Tracker | undefined;
  readonly values: readonly unknown[];
  readonly isStrict?: boolean;
  /** For each split query, the rows that belong to each parent row. */
  readonly children: Map<Split, Map<CellRow, readonly CellRow[]>>;
}

/** Makes one result from a row. */
export type Shaper = (row: CellRow, run: Run) => unknown;

export function shapeAll(rows: readonly CellRow[], shape: Shaper, run: Run): unknown[] {
  const results: unknown[] = rows.slice();
  for (let at = 0; at < rows.length; at++) results[at] = shape(rows[at] as CellRow, run);
  return results;
}

/** A statement, and those that load the collections of its rows. */
export interface RowsPlan extends CompiledStatement {
  readonly statement: CellStatement;
  readonly splits: readonly Split[];
}

/** A statement that is given the parents' values as arrays. */
export interface Split extends RowsPlan {
  /** The columns of a parent row that hold those values. */
  readonly keyPositions: readonly number[];
  /** The column that holds the parent's one value. Without it, each row starts with its parent's place, from 1. */
  readonly foreignKeyPosition?: number;
  /** The same select for a single value, which is bound as itself. */
  readonly forOneParent?: RowsPlan;
}

/** `mixed` splits off included collections, and keeps owned and projected ones in their parent's row. */
export type Splitting = 'mixed' | 'split' | 'single';

interface SelectedColumn {
  readonly sql: Sql;
  readonly castType: string | undefined;
  form: CellForm;
}

/** The columns of one select, collected while its shapers are made. */
export class RowLayout {
  readonly splits: Split[] = [];
  readonly #columns: SelectedColumn[] = [];

  constructor(
    readonly isTracking: boolean,
    readonly splitting: Splitting,
  ) {}

  get width(): number {
    return this.#columns.length;
  }

  /** Whether a collection gets a statement of its own. */
  splitsOff(isIncluded: boolean): boolean {
    return this.splitting === 'split' || (this.splitting === 'mixed' && isIncluded);
  }

  /** Adds a column and gives its position. One without a type holds nested rows. */
  append(column: Sql, castType: string | undefined, form: CellForm = 'text'): number {
    return this.#columns.push({ sql: column, castType, form }) - 1;
  }

  /** The position of a column's text. It is added unless it is there already. */
  positionOf(column: Sql, castType: string): number {
    const known = this.#columns.findIndex((candidate) => candidate.sql === column);
    if (known < 0) return this.append(column, castType);
    (this.#columns[known] as SelectedColumn).form = 'text';
    return known;
  }

  /** `statementOf` makes the statement from the means to render the select, for one that is more than that. */
  compile(relation: Relation, statementOf = (select: () => Select): OperationNodeSource => select()): RowsPlan {
    const columns = this.#columns.map((column) => column.sql);
    const { statement, binders } = compileStatement(statementOf(() => relation.select(columns, true)));
    const cellForms = this.#columns.map(({ form }) => form);
    return { statement: { ...statement, cellForms }, binders, splits: this.splits };
  }

  /** All the rows as one JSON value, in which each column is the text that Postgres would have sent. */
  nest(relation: Relation): Sql {
    const cells = this.#columns.map((column) => (column.castType ? asText(column.sql, column.castType) : column.sql));
    // An array of text costs Postgres much less to build than JSON does, but its equality follows the collations.
    if (cells.length > 0 && !relation.isDistinct && this.#columns.every(({ castType }) => castType)) {
      return sql`to_json(array${relation.select([sql`array[${sql.join(cells)}]`], true)})`;
    }
    const arrays: Sql[] = [];
    // A function takes at most 100 arguments.
    for (let start = 0; start === 0 || start < cells.length; start += 100) {
      arrays.push(sql`jsonb_build_array(${sql.join(cells.slice(start, start + 100))})`);
    }
    return sql`to_jsonb(array${relation.select([sql.join(arrays, sql` || `)], true)})`;
  }
}

const castsAsItIsSent =
  /^(text|character varying|smallint|integer|bigint|numeric|double|real|uuid|date|time|json|bytea)|\[]$/;

/** A cast to text spells some types otherwise than the protocol does; `concat` never does, but takes null for ''. */
function asText(column: Sql, castType: string): Sql {
  if (castsAsItIsSent.test(castType)) return sql`${column}::text`;
  if (castType === 'boolean') return sql`left(${column}::text, 1)`;
  // `is not null` is false for a composite with a null field.
  return sql`case when num_nonnulls(${column}) = 1 then concat(${column}) end`;
}
