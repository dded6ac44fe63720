import { dirname } from 'node:path';
import { ts } from 'ts-morph';
import { findPackage } from '../source/package-manifest';
import { relativePath } from '../source/paths';
import type { Compiler } from './compiler';

/** How a relative import of `boat.ts` ends: `./boat`, `./boat.js` or `./boat.ts`. */
export type ImportEnding = '' | '.js' | '.ts';

/** The ending that suits a new file: the one that its neighbours use, else the one that its module settings call for. */
export function importEndingFor(compiler: Compiler, file: string, neighbours: readonly string[] = []): ImportEnding {
  const { options } = compiler.tsconfigs.governing(file).parsed;
  const { module = ts.ModuleKind.None, moduleResolution } = options;
  const followsNode = module >= ts.ModuleKind.Node16 && module <= ts.ModuleKind.NodeNext;
  const isEsm = file.endsWith('.mts') || findPackage(dirname(file))?.manifest.type === 'module';

  const used = new Set(neighbours.flatMap((neighbour) => endingsIn(compiler, neighbour)));
  if (used.has('.ts')) return '.ts';
  if (used.has('.js')) return '.js';
  if (used.has('') && !(followsNode && isEsm)) return '';
  if (options.allowImportingTsExtensions || options.rewriteRelativeImportExtensions) return '.ts';
  return followsNode || (isEsm && moduleResolution !== ts.ModuleResolutionKind.Bundler) ? '.js' : '';
}

/** The specifier by which one file imports another by its path. */
export function relativeSpecifier(importer: string, target: string, ending: ImportEnding): string {
  const path = relativePath(dirname(importer), target).replace(/(\.d)?\.([cm]?)tsx?$/, (whole, declaration, format) => {
    if (ending === '.ts' && !declaration) return whole;
    return ending || format ? `.${format}js` : '';
  });
  return path.startsWith('../') ? path : `./${path}`;
}

function endingsIn(compiler: Compiler, file: string): ImportEnding[] {
  return compiler.importsOf(file).flatMap(({ specifier, file: target }): ImportEnding[] => {
    // Only what imports a plain .ts file had a choice. A types module may not exist yet, so it has no say either.
    if (!specifier.startsWith('.') || !target?.endsWith('.ts') || /\.(d|types)\.ts$/.test(target)) return [];
    return [specifier.endsWith('.js') ? '.js' : specifier.endsWith('.ts') ? '.ts' : ''];
  });
}
