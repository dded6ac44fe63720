import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { ImportEnding } from '../compiler/import-style';
import { findPackage } from '../source/package-manifest';

/** Whether the project's TypeScript, if it has one yet, knows `rewriteRelativeImportExtensions`, which came in 5.7. */
export function canRewriteImports(root: string): boolean {
  try {
    const { version } = createRequire(join(root, 'package.json'))('typescript/package.json') as { version: string };
    return version.localeCompare('5.7', 'en', { numeric: true }) >= 0;
  } catch {
    return true;
  }
}

/** Says that Node 24 runs the demo as it is, or what in this project stands in the way. */
export function typeStrippingNote(root: string, ending: ImportEnding, command: string): string {
  const obstacles = [
    findPackage(root)?.manifest.type === 'commonjs' &&
      'package.json has "type": "commonjs", under which Node takes no import statements',
    ending !== '.ts' &&
      'Node needs relative imports to end in .ts, which takes "rewriteRelativeImportExtensions" in tsconfig.json (TypeScript 5.7 or later)',
  ].filter(Boolean);
  if (obstacles.length === 0) return `Node 24 also runs the demo without tsx: ${command}`;
  return `The demo needs tsx or a build, and does not run under Node's own type stripping: ${obstacles.join('; and ')}.`;
}
