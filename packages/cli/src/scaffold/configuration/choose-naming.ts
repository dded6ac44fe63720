import { postgresName } from '@keelson/model';
import type { Plan } from '../plan/plan';
import type { Argument, Configuration } from './calls';
import { TrialModel } from './trial-model';

const STYLES = ['asWritten', 'snake_case', 'PascalCase'] as const;

/** The arguments of the `useNaming` that gives the most of the database's names, or none where that is the default. */
export function chooseNaming(plan: Plan, configuration: Configuration): Argument[] {
  const postgresKeys = plan.classes.filter(
    ({ table }) => table.primaryKey?.name === postgresName(table.name, [], 'pkey'),
  ).length;
  const scores = STYLES.map((style) => {
    const trial = new TrialModel(plan, { ...configuration, conventions: [[['useNaming', style]]] });
    let [names, keys] = [0, 0];
    for (const planned of plan.classes) {
      const type = trial.typeOf(planned);
      const { name, primaryKey } = planned.table;
      names += Number(type?.table?.name === name);
      keys += Number(
        primaryKey !== undefined && type?.primaryKey?.placements[0]?.name.slice(0, 3) === primaryKey.name.slice(0, 3),
      );
      for (const member of planned.members.values()) {
        const found = type?.members.get(member.name);
        names += Number(found?.memberKind === 'property' && found.columnName === member.column.name);
      }
    }
    return { style, isPostgres: postgresKeys > keys, score: names + Math.max(keys, postgresKeys) };
  });
  const { style, isPostgres } = scores.reduce((best, next) => (next.score > best.score ? next : best));
  if (isPostgres) return [style, { kind: 'options', entries: [['constraints', 'postgres']] }];
  return style === 'asWritten' ? [] : [style];
}
