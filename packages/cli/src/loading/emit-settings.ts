import { createRequire } from 'node:module';
import { ts } from 'ts-morph';
import type { Tsconfig } from '../compiler/tsconfigs';

/** What overrides a project's options so that its files run here and now, and behave as in its own build. */
export function emitSettings(config: Tsconfig): ts.CompilerOptions {
  const { strict, target, module = ts.ModuleKind.None, useDefineForClassFields } = config.parsed.options;
  // Both defaults changed in TypeScript 6, and both decide what decorators and field initialisers see.
  const hasOldDefaults = usersCompilerVersion(config) < 6;
  const followsNode = module >= ts.ModuleKind.Node16 && module <= ts.ModuleKind.NodeNext;
  const isModern = target === undefined ? !hasOldDefaults || followsNode : target >= ts.ScriptTarget.ES2022;
  return {
    strict: strict ?? !hasOldDefaults,
    useDefineForClassFields: useDefineForClassFields ?? isModern,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.CommonJS,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    moduleDetection: ts.ModuleDetectionKind.Force,
    jsx: config.parsed.options.jsx === ts.JsxEmit.React ? ts.JsxEmit.React : ts.JsxEmit.ReactJSX,
    esModuleInterop: true,
    preserveConstEnums: true,
    rewriteRelativeImportExtensions: false,
    sourceMap: true,
    inlineSourceMap: false,
    inlineSources: false,
    noCheck: true,
    noEmit: false,
    noEmitOnError: false,
    noEmitHelpers: false,
    importHelpers: false,
    emitBOM: false,
    composite: false,
    incremental: false,
    declaration: false,
    declarationMap: false,
    emitDeclarationOnly: false,
    outFile: undefined,
    outDir: undefined,
    rootDir: undefined,
  };
}

function usersCompilerVersion({ file }: Tsconfig): number {
  try {
    const { version } = createRequire(file ?? '')('typescript/package.json') as { version: string };
    return Number.parseInt(version, 10);
  } catch {
    return Number.parseInt(ts.version, 10);
  }
}
