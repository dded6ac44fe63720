import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { requireFile } from './config-file';

/** A file, and perhaps the name of one of its exports. */
export interface ContextReference {
  readonly file: string;
  readonly exportName: string | undefined;
}

/** Reads `src/context.ts` or `src/contexts.ts#Marina`. */
export function parseContextReference(text: string, folder: string): ContextReference {
  const named = existsSync(resolve(folder, text)) ? null : /^(.+)#([^#/\\]+)$/.exec(text);
  return { file: requireFile(resolve(folder, named?.[1] ?? text), 'context file'), exportName: named?.[2] };
}
