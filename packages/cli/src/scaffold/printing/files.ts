import type { Configuration } from '../configuration/calls';
import { pascalCase } from '../names/casing';
import type { Plan } from '../plan/plan';
import { printClass, printEnum } from './class-files';
import { importLines, type Printing, printConfiguration, printDeclarations, sections } from './configuration-files';
import { fileStem, SqlFiles } from './sql-files';
import { printStatement } from './statements';

export const CONTEXT_FILE = 'context.ts';
export const TYPES_FILE = 'model.types.ts';
/** The files whose classes are entities. */
export const ENTITY_FILES = ['*.ts', '!*.configuration.ts', '!model.*.ts'];

// No class's file has a dot in its stem.
const CONFIGURATIONS = 'model.configurations';

/** The source of each file but the types module, by its path. `ending` is how relative imports end. */
export function printFiles(plan: Plan, configuration: Configuration, ending: string): Map<string, string> {
  const printing: Printing = { sql: new SqlFiles(), ending };
  const configured = [...configuration.entities].map(([planned, chains]) => ({
    planned,
    chains,
    stem: `${fileStem(planned.name)}.configuration`,
  }));
  const groups = [...configuration.database].map(([group, chains]) => ({
    chains,
    stem: `model.${group}`,
    name: `declare${pascalCase([group])}`,
  }));
  const files = new Map([
    ...plan.enums.map((each) => [`${fileStem(each.name)}.ts`, printEnum(each)] as const),
    ...plan.classes.map((each) => [`${fileStem(each.name)}.ts`, printClass(each, ending)] as const),
    ...configured.map(
      ({ planned, chains, stem }) => [`${stem}.ts`, printConfiguration(planned, chains, printing)] as const,
    ),
    ...groups.map(({ chains, stem, name }) => [`${stem}.ts`, printDeclarations(name, chains, printing)] as const),
    [CONTEXT_FILE, printContext(plan, configuration, groups, printing)],
  ]);
  if (configured.length > 0) {
    files.set(
      `${CONFIGURATIONS}.ts`,
      sections(
        importLines(
          'export',
          configured.map(({ planned, stem }) => [stem, planned.configurationName]),
          ending,
        ),
      ),
    );
  }
  return new Map([...files, ...printing.sql.files]);
}

function printContext(
  { classes }: Plan,
  { conventions, entities }: Configuration,
  groups: readonly { stem: string; name: string }[],
  { sql, ending }: Printing,
): string {
  const calls = [
    ...groups.map(({ name }) => `${name}(model);`),
    ...(entities.size > 0 ? ['model.applyConfigurationsFrom(configurations);'] : []),
  ];
  const imported: [string, string][] = [
    ...classes.map(({ name }): [string, string] => [fileStem(name), name]),
    ...groups.map(({ stem, name }): [string, string] => [stem, name]),
    [TYPES_FILE.replace(/\.ts$/, ''), 'types'],
    ...(entities.size > 0 ? [[CONFIGURATIONS, '*'] as [string, string]] : []),
  ];
  const body = sections(
    classes.map(({ setName, name }) => `  ${setName} = this.set(${name});`),
    [
      '  protected override configureConventions(conventions: ConventionsBuilder): void {',
      '    conventions.useTypes(types);',
      ...conventions.map((chain) => printStatement('conventions', chain, 2, sql)),
      '  }',
    ],
    calls.length > 0
      ? [
          '  protected override onModelCreating(model: ModelBuilder): void {',
          ...calls.map((call) => `    ${call}`),
          '  }',
        ]
      : [],
  );
  return sections(
    [
      `import { type ConventionsBuilder, DbContext${calls.length > 0 ? ', type ModelBuilder' : ''} } from 'keelson';`,
      ...importLines('import', imported, ending).map((line) => line.replace('{ * }', '* as configurations')),
    ],
    [`export class Context extends DbContext {\n${body}}`],
  );
}
