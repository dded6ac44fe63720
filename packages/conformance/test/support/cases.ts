import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { ConventionsBuilder, DbContext, NamingStyle } from 'keelson';
import { types } from '../../cases/model.types';

export const CASES_FOLDER = join(__dirname, '../../cases');

type ContextClass = new (...args: ConstructorParameters<typeof DbContext>) => DbContext;

/** A written model, with EF Core's answer. */
export interface ConformanceCase {
  readonly name: string;
  /** Configured with the reflected types and the case's naming. */
  readonly Context: ContextClass;
  /** All that the case's file exports. */
  readonly module: Record<string, any>;
  /** EF Core's script, for a model that it accepts. */
  readonly sql?: string;
  /** The words that the error must name, for a model that it refuses. */
  readonly rejects?: readonly string[];
}

function loadCase(name: string): ConformanceCase {
  const read = (file: string): string => readFileSync(join(CASES_FOLDER, file), 'utf8');
  const source = read(`${name}.ts`);
  const directive = (word: string): string | undefined => new RegExp(`^// ${word}: (.*)$`, 'm').exec(source)?.[1];
  const module = require(join(CASES_FOLDER, name));

  class Context extends (module.Context as ContextClass) {
    protected override configureConventions(conventions: ConventionsBuilder): void {
      conventions.useTypes(types).useNaming((directive('naming') ?? 'PascalCase') as NamingStyle);
    }
  }
  const rejects = directive('rejects')?.split(', ');
  return { name, Context, module, ...(rejects ? { rejects } : { sql: read(`${directive('schema') ?? name}.sql`) }) };
}

const cases = readdirSync(CASES_FOLDER)
  .filter((file) => file.endsWith('.ts') && !file.endsWith('.types.ts'))
  .sort()
  .map((file) => loadCase(basename(file, '.ts')));

export const acceptedCases = cases.filter((item): item is ConformanceCase & { sql: string } => !item.rejects);
export const rejectedCases = cases.filter((item): item is ConformanceCase & { rejects: string[] } => !!item.rejects);
