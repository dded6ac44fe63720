import { nameKey, type TableSchema } from '@keelson/schema';
import { displayName } from '../operations/operation';
import type { StoredModel } from '../snapshot/stored-model';
import type { ModelMatch } from './match-models';

/** Enum members whose stored number changes, a sentence for each column. The schema shows nothing of it. */
export function renumberings(match: ModelMatch): string[] {
  return numberedColumns(match).flatMap(({ subject, before, after }) => {
    const moves = [...after].flatMap(([name, number]) =>
      (before.get(name) ?? number) === number ? [] : `${name} from ${before.get(name)} to ${number}`,
    );
    return moves.length === 0
      ? []
      : `The enum in ${subject} is renumbered (${moves.join(', ')}), so stored rows change their meaning. ` +
          'Give the members their old numbers, or add a replaceValues step.';
  });
}

/** A member that no snapshot has could be renumbered unseen. */
export function newEnumMembers(match: ModelMatch): string[] {
  return numberedColumns(match).flatMap(({ subject, before, after }) =>
    [...after.keys()].flatMap((name) => (before.has(name) ? [] : `${name} is a new enum member in ${subject}.`)),
  );
}

type Numbers = ReadonlyMap<string, number>;

function numberedColumns({ from, to, tables }: ModelMatch): { subject: string; before: Numbers; after: Numbers }[] {
  return tables.pairs.flatMap((table) =>
    table.columns.pairs.map((column) => ({
      subject: `${displayName(table.to)}.${column.to.name}`,
      before: numbersOf(from, table.from, column.from.name),
      after: numbersOf(to, table.to, column.to.name),
    })),
  );
}

function numbersOf({ numberedEnums = [] }: StoredModel, table: TableSchema, column: string): Numbers {
  const stored = numberedEnums.find((each) => each.column === column && nameKey(each.table) === nameKey(table));
  return new Map(Object.entries(stored?.members ?? {}));
}
