import { pathToFileURL } from 'node:url';
import type { ts } from 'ts-morph';
import type { Compiler } from '../compiler/compiler';
import { describeDiagnostic, refuseProblems } from '../compiler/diagnostics';
import type { Tsconfig } from '../compiler/tsconfigs';
import { progress } from '../progress';
import { isDeclarationFile } from '../source/paths';
import { readSource } from '../source/read-source';
import { emitSettings } from './emit-settings';
import { HOST, moduleTransforms } from './module-transforms';

const FILES_BETWEEN_REPORTS = 200;

/** Compiles one of the user's files at a time. Type errors do not stop it; syntax errors do. */
export class ModuleEmitter {
  private readonly programs = new Map<Tsconfig, ts.Program>();
  private readonly constEnums = new Map<string, boolean>();
  private readonly emitted = new Set<string>();

  constructor(private readonly compiler: Compiler) {}

  /** A CommonJS module that exports `(exports, require, module, host) => body`, with a source map. */
  emit(file: string, isAsync: boolean): string {
    this.emitted.add(file);
    if (this.emitted.size % FILES_BETWEEN_REPORTS === 0) progress(`  ${this.emitted.size} files loaded`);
    const config = this.compiler.tsconfigs.governing(file);
    const program = this.needsTypes(file, config)
      ? this.typedProgram(file, config)
      : this.compiler.createIsolatedProgram(file, config, emitSettings(config));
    const source = program.getSourceFile(file);
    refuseProblems(
      'Cannot run source that has syntax errors:',
      program.getSyntacticDiagnostics(source).map(describeDiagnostic),
    );

    let code = '';
    let mappings = '';
    const collect = (name: string, text: string): void => {
      if (name.endsWith('.map')) ({ mappings } = JSON.parse(text) as { mappings: string });
      else code = text.replace(/^#!/, '//').replace(/\/\/# sourceMappingURL=.*\s*$/, '');
    };
    program.emit(source, collect, undefined, false, moduleTransforms(isAsync));

    // The semicolon skips the line that the wrapper adds.
    const map = { version: 3, sources: [pathToFileURL(file).href], names: [], mappings: `;${mappings}` };
    return [
      `module.exports = (exports, require, module, ${HOST}) => ${isAsync ? 'async ' : ''}() => {`,
      code,
      '};',
      `//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString('base64')}`,
    ].join('\n');
  }

  /** Most files compile alone, which is far quicker. Decorator metadata and declared const enums need other files' types. */
  private needsTypes(file: string, config: Tsconfig): boolean {
    if (config.parsed.options.emitDecoratorMetadata && /(?<!['"])@[\p{ID_Start}$_(]/u.test(readSource(file)))
      return true;
    return this.compiler
      .importsOf(file)
      .some(({ file: target }) => target && isDeclarationFile(target) && this.declaresConstEnum(target));
  }

  /** Hundreds of files may import one large declaration file. */
  private declaresConstEnum(file: string): boolean {
    const found = this.constEnums.get(file) ?? /\bconst enum\b/.test(readSource(file));
    this.constEnums.set(file, found);
    return found;
  }

  private typedProgram(file: string, config: Tsconfig): ts.Program {
    const known = this.programs.get(config);
    if (known?.getRootFileNames().includes(file)) return known;
    // Only a root is sure to be emitted, so all that the files so far lead to are roots. A later file rarely adds any.
    const roots = new Set([...(known?.getRootFileNames() ?? []), ...this.compiler.sourcesReachedFrom(this.emitted)]);
    const program = this.compiler.createProgram([...roots], config, emitSettings(config));
    this.programs.set(config, program);
    return program;
  }
}
