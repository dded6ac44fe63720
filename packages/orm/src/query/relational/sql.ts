import type { TableMetadata } from '@keelson/model';
import { type Parameter, quoteLiteral, type Statement } from '@keelson/postgres';
import {
  createQueryId,
  type OperationNodeSource,
  PostgresQueryCompiler,
  type RawBuilder,
  type RawNode,
  sql,
} from 'kysely';
import { limits } from '../errors/limits';
import { QueryError } from '../errors/query-error';
import { SharedPlace, SubquerySharing } from './shared-subquery';

export type Sql = RawBuilder<unknown>;

/** Stands in the SQL for a value of each run: one of the query's own, or one of `extras`, which Keelson supplies. */
export interface Binder {
  bind(values: readonly unknown[], extras: readonly Parameter[]): Parameter;
  /** The best plan may depend on the value: only for some can Postgres use a partial, expression or GIN index. */
  readonly shapesPlan?: boolean;
}

export interface CompiledStatement {
  readonly statement: Statement;
  readonly binders: readonly Binder[];
}

export function placeholder(bind: Binder['bind'], castType?: string, shapesPlan = false): Sql {
  const value = sql.val<Binder>({ bind, shapesPlan });
  return castType === undefined ? value : cast(value, castType);
}

export function extraPlaceholder(index: number, castType: string): Sql {
  return placeholder((_values, extras) => extras[index] as Parameter, castType);
}

export function cast(operand: Sql, castType: string): Sql {
  return sql`${operand}::${sql.raw(castType)}`;
}

export function literal(text: string): Sql {
  return sql.raw(quoteLiteral(text));
}

/** Has an untyped or narrower operand take the type of `sample`, which the planner then drops unevaluated. */
export function typedLike(operand: Sql, sample: Sql): Sql {
  return sql`case when true then ${operand} else ${sample} end`;
}

export function tableName({ schema, name }: TableMetadata): Sql {
  return schema === undefined ? sql.id(name) : sql.id(schema, name);
}

export function allOf(conditions: readonly Sql[]): Sql {
  return conditions.length === 0 ? sql`true` : sql.join(conditions, sql` and `);
}

export function pairwiseEqual(left: readonly Sql[], right: readonly Sql[]): Sql[] {
  return left.map((column, index) => sql`${column} = ${right[index]}`);
}

const userNodes = new WeakSet<RawNode>();

/** Marks SQL that a user wrote. It may call a function that writes, so no statement that holds it is sent twice. */
export function userSql(fragment: Sql): Sql {
  userNodes.add(fragment.toOperationNode());
  return fragment;
}

/** Gives a binder one number wherever it appears, since `group by` must repeat an expression exactly. */
class SharingCompiler extends PostgresQueryCompiler {
  holdsUserSql = false;
  #size = 0;
  readonly #numbers = new Map<unknown, string>();

  constructor(private readonly sharing: SubquerySharing) {
    super();
  }

  protected override visitRaw(node: RawNode): void {
    if (++this.#size > limits.statementSize) {
      throw new QueryError(
        'tooComplex',
        `The query's SQL would have more than ${limits.statementSize} parts. Use fewer steps that repeat a computed value.`,
      );
    }
    this.holdsUserSql ||= userNodes.has(node);
    super.visitRaw(node);
  }

  protected override appendValue(binder: unknown): void {
    if (binder instanceof SharedPlace) {
      this.visitNode(this.sharing.sqlAt(binder).toOperationNode());
      return;
    }
    let number = this.#numbers.get(binder);
    if (number === undefined) {
      this.addParameter(binder);
      number = this.getCurrentParameterPlaceholder();
      this.#numbers.set(binder, number);
    }
    this.append(number);
  }
}

export function compileStatement(query: OperationNodeSource): CompiledStatement {
  const sharing = new SubquerySharing();
  let compiler = new SharingCompiler(sharing);
  let compiled = compiler.compileQuery(query.toOperationNode() as never, createQueryId());
  if (sharing.joinRepeated()) {
    compiler = new SharingCompiler(sharing);
    compiled = compiler.compileQuery(query.toOperationNode() as never, createQueryId());
  }
  if (compiled.parameters.length > limits.parameters) {
    throw new QueryError(
      'tooComplex',
      `The query has more than ${limits.parameters} separate values. in([...]) binds any number as one.`,
    );
  }
  const binders = compiled.parameters as Binder[];
  const statement = {
    sql: compiled.sql,
    isUnnamed: binders.some((binder) => binder.shapesPlan),
    holdsUserSql: compiler.holdsUserSql,
  };
  return { statement, binders };
}
