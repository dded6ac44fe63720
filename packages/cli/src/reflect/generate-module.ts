import { ts } from 'ts-morph';
import { Compiler } from '../compiler/compiler';
import { describeDiagnostic, refuseProblems } from '../compiler/diagnostics';
import { isInstalled } from '../source/paths';
import { ClassCollector } from './class-collector';
import { ClassLocator } from './class-locator';
import { PackageEntries } from './package-entries';
import { printModule } from './print-module';
import type { ReflectResult } from './reflect';

// `| null` and inferred types must be seen as written, whatever the project's own strictness.
export const STRICT: ts.CompilerOptions = {
  strict: true,
  strictNullChecks: true,
  noImplicitAny: true,
  exactOptionalPropertyTypes: false,
  target: ts.ScriptTarget.ESNext,
  noEmit: true,
  noCheck: false,
};

/** The code of the types module at `out`, for the classes in `sources` and those that they lead to. */
export function generateModule(
  sources: readonly string[],
  out: string,
  cwd: string,
  onInput: ((file: string) => void) | undefined,
): Pick<ReflectResult, 'classCount' | 'notes'> & { readonly code: string; codeWithoutSets(): string } {
  const compiler = new Compiler(cwd);
  const entries = new PackageEntries(compiler, out);
  const roots = [...sources, ...entries.filesFor(sources)];
  const program = compiler.createProgram(roots, compiler.tsconfigs.governing(out), STRICT, out);
  const ownFiles = program.getSourceFiles().filter(({ fileName }) => !isInstalled(fileName) && fileName !== out);
  for (const { fileName } of ownFiles) onInput?.(fileName);
  const syntaxErrors = ownFiles.flatMap((file) => program.getSyntacticDiagnostics(file));
  refuseProblems('Cannot reflect source that has syntax errors:', syntaxErrors.map(describeDiagnostic));

  const locator = new ClassLocator(program, compiler, entries, out, sources);
  const collect = (describesSets: boolean) => new ClassCollector(program, locator, describesSets).collect(sources);
  const { classes, notes } = collect(true);
  const codeWithoutSets = (): string => printModule(collect(false).classes);
  return { code: printModule(classes), codeWithoutSets, classCount: classes.length, notes };
}

/** Whether two modules differ only in what a formatter changes: spacing, quotes, commas and the order of imports. */
export function isSameCode(left: string, right: string): boolean {
  return outline(left) === outline(right);
}

function outline(code: string): string {
  const describe = (node: ts.Node): string => {
    if (ts.isIdentifier(node) || ts.isLiteralExpression(node)) {
      const isKey = ts.isPropertyAssignment(node.parent) && node.parent.name === node;
      return `${isKey ? '' : node.kind}${JSON.stringify(node.text)}`;
    }
    const children: string[] = [];
    node.forEachChild((child) => void children.push(describe(child)));
    if (ts.isNamedImports(node) || ts.isSourceFile(node)) children.sort();
    return `${node.kind}(${children.join()})`;
  };
  return describe(ts.createSourceFile('types.ts', code, ts.ScriptTarget.ESNext, true));
}
