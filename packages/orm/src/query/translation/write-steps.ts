import { sql } from 'kysely';
import type { Sql } from '../relational/sql';

/** One named part of a statement, which gives the columns that the others ask it for. */
export class WriteStep {
  readonly #columns: Sql[] = [];

  constructor(
    readonly name: string,
    private readonly body: (columns: readonly Sql[]) => Sql,
  ) {}

  /** Has it give one more column, and tells its name. */
  add(expression: Sql): string {
    const name = `c${this.#columns.length}`;
    this.#columns.push(sql`${expression} as ${sql.id(name)}`);
    return name;
  }

  expose(expression: Sql): Sql {
    return sql.id(this.name, this.add(expression));
  }

  render(): Sql {
    return sql`${sql.id(this.name)} as (${this.body(this.#columns)})`;
  }
}

/** The parts of one statement that writes to several tables, or gives rows back. */
export class WriteSteps {
  readonly #steps: WriteStep[] = [];

  select(body: (columns: readonly Sql[]) => Sql): WriteStep {
    const step = new WriteStep(`w${this.#steps.length}`, body);
    this.#steps.push(step);
    return step;
  }

  write(statement: Sql): WriteStep {
    return this.select((columns) =>
      columns.length > 0 ? sql`${statement} returning ${sql.join(columns)}` : statement,
    );
  }

  /** The whole statement. Nothing may ask for a column after this. */
  before(result: unknown): Sql {
    const steps = this.#steps.map((step) => step.render());
    return steps.length > 0 ? sql`with ${sql.join(steps)} ${result}` : sql`${result}`;
  }
}
