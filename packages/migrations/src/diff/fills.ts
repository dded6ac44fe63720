import { parseStoreType } from '@keelson/model';
import { codecFor } from '@keelson/postgres';
import type { ColumnSchema } from '@keelson/schema';
import type { Fill } from '../operations/operation';
import { baseTypeOf } from '../sql/declared-types';
import { rowClassesOf } from './match-contents';
import { columnNames, type ModelMatch, type TablePair } from './match-models';

/** A person's word on what existing rows get in a column. With neither value, the migration fails if a row needs one. */
export interface FillAnswer extends Fill {
  readonly column: string;
}

/** A column that must hold a value where existing rows may have none. */
export interface FillQuestion {
  readonly column: string;
  readonly type: string;
  readonly reason: 'added' | 'madeRequired';
}

/** Hands out the answers, and collects the columns that have none. */
export class Fills {
  readonly questions: FillQuestion[] = [];
  readonly used = new Set<FillAnswer>();
  readonly #answers: readonly FillAnswer[];
  readonly #match: ModelMatch;

  constructor(answers: readonly FillAnswer[], match: ModelMatch) {
    this.#answers = answers;
    this.#match = match;
  }

  /** Every text that may end up in a column. */
  get texts(): string[] {
    return this.#answers.flatMap(({ fill, fillSql }) => fill ?? fillSql ?? []);
  }

  for(table: TablePair, column: ColumnSchema, reason: FillQuestion['reason']): Fill {
    const names = columnNames(table, column);
    const answer =
      this.#answers.find((each) => each.column === names[0]) ??
      this.#answers.find((each) => names.includes(each.column)) ??
      this.#answers.find((each) => each.column === column.name || each.column === column.member);
    if (answer) {
      this.used.add(answer);
      const type = baseTypeOf(column.type, this.#match.to.schema.objects ?? []);
      if (answer.fill !== undefined) checkFits(answer.fill, type, names[0]);
      return { fill: answer.fill, fillSql: answer.fillSql };
    }
    const fill = this.#onlyClass(table, column);
    if (fill === undefined) this.questions.push({ column: names[0], type: column.type, reason });
    return { fill };
  }

  /** When a class gets its first subclass, the rows that are there can only be of that class. */
  #onlyClass({ from, to }: TablePair, column: ColumnSchema): string | undefined {
    if (this.#match.from.classes.some(({ name }) => name === from.entity)) return undefined;
    const classes = rowClassesOf(this.#match.to, to);
    return classes.find((each) => each.name === from.entity && each.column === column.name)?.value;
  }
}

/** Postgres would round a number to its column's scale, and cut spaces off text, without a word. */
function checkFits(fill: string, type: string, displayName: string): void {
  const { family, isArray } = parseStoreType(type);
  if (isArray || !['integer', 'numeric', 'text'].includes(family)) return;
  const valueType = { kind: 'string', isArray } as const;
  codecFor({ displayName, valueType, storeType: type, converter: undefined, json: undefined }).encode(fill);
}
