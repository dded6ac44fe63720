import { isIdentifier, stringLiteral } from '../../source';
import { type Chain, callsIn, isLiteral } from '../configuration/calls';
import { camelCase, wordsOf } from '../names/casing';
import type { PlannedClass } from '../plan/plan';
import { fileStem, type SqlFiles } from './sql-files';
import { printStatement } from './statements';

/** What printing a module needs. `ending` is how relative imports end. */
export interface Printing {
  readonly sql: SqlFiles;
  readonly ending: string;
}

export function sections(...parts: readonly (readonly string[])[]): string {
  return parts.flatMap((lines) => (lines.length > 0 ? `${lines.join('\n')}\n` : [])).join('\n');
}

/** Import lines for `[stem, name]` pairs, in the order of their paths. */
export function importLines(
  keyword: string,
  items: Iterable<readonly [stem: string, name: string]>,
  ending: string,
): string[] {
  const byPath = new Map([...items].map(([stem, name]) => [`./${stem}${ending}`, name]));
  return [...byPath.keys()].sort().map((path) => `${keyword} { ${byPath.get(path)} } from ${stringLiteral(path)};`);
}

/** A blank line sets off each statement that takes several lines. */
function printBody(receiver: string, chains: readonly Chain[], depth: number, { sql }: Printing): string[] {
  const statements = chains.map((chain) => printStatement(receiver, chain, depth, sql));
  return statements.map((text, at) =>
    at > 0 && (text.includes('\n') || statements[at - 1]?.includes('\n')) ? `\n${text}` : text,
  );
}

function importsOf(chains: readonly Chain[], { sql }: Printing): [string, string][] {
  const flatten = (argument: Parameters<typeof isLiteral>[0]): [string, string][] => {
    if (isLiteral(argument)) return [];
    if (argument.kind === 'options') return argument.entries.flatMap(([, value]) => flatten(value));
    if (argument.kind === 'class') return [[fileStem(argument.class.name), argument.class.name]];
    return argument.kind === 'sql' ? [[sql.add(argument).stem, sql.add(argument).constant]] : [];
  };
  return callsIn(chains).flatMap(([, ...parameters]) => parameters.flatMap(flatten));
}

/** The configuration class that sits beside an entity's. */
export function printConfiguration(planned: PlannedClass, chains: readonly Chain[], printing: Printing): string {
  const { name, configurationName } = planned;
  const imports = [[fileStem(name), name] as [string, string], ...importsOf(chains, printing)];
  const wanted = camelCase(wordsOf(name));
  const parameter = isIdentifier(wanted) && !imports.some(([, each]) => each === wanted) ? wanted : 'entity';
  const types = 'EntityTypeBuilder, EntityTypeConfiguration';
  const usesBehavior = callsIn(chains).some(([method]) => method === 'onDelete');
  const head = usesBehavior
    ? `import { DeleteBehavior, ${types.replace(/\w+/g, 'type $&')} }`
    : `import type { ${types} }`;
  return sections(
    [`${head} from 'keelson';`, ...importLines('import', imports, printing.ending)],
    [`export class ${configurationName} implements EntityTypeConfiguration<${name}> {`, `  readonly entity = ${name};`],
    [
      `  configure(${parameter}: EntityTypeBuilder<${name}>): void {`,
      ...printBody(parameter, chains, 2, printing),
      '  }',
      '}',
    ],
  );
}

/** A function that declares objects of the database as a whole. */
export function printDeclarations(name: string, chains: readonly Chain[], printing: Printing): string {
  return sections(
    [
      `import type { ModelBuilder } from 'keelson';`,
      ...importLines('import', importsOf(chains, printing), printing.ending),
    ],
    [`export function ${name}(model: ModelBuilder): void {`, ...printBody('model', chains, 1, printing), '}'],
  );
}
