import { ObjectGraph } from '@keelson/schema';
import { displayName } from '../operations/operation';
import type { ModelMatch } from './match-models';
import { ObjectFates } from './object-fates';
import { matchObjects } from './object-matching';

/** Postgres does not work a stored value out again when a function behind it changes. */
export function staleComputedColumns(match: ModelMatch): string[] {
  if (match.from.schema.objects === undefined) return [];
  const { graph, changedRoutines } = new ObjectFates(matchObjects(match), new ObjectGraph(match.from.schema));
  return match.tables.pairs.flatMap(({ to: table, columns }) =>
    columns.pairs
      .filter(({ from, to }) => !to.virtual && from.computedSql === to.computedSql)
      .filter(({ from }) => graph.namedIn(from.computedSql).some((node) => changedRoutines.has(node)))
      .map(
        ({ to }) =>
          `${displayName(table)}.${to.name} is computed by a function that changes, and rows keep their old values until they are updated. To update all, add m.sql('update … set ${to.name} = default').`,
      ),
  );
}
