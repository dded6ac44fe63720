import { dirname } from 'node:path';
import { readSourceIfPresent, relativePath } from '../source';
import { isTypesModule, sourcesInHeader } from './header';
import type { ReflectOptions } from './reflect';

/** How the file at an absolute path was made, if it is a types module. */
export function recordedJob(file: string): ReflectOptions | undefined {
  const text = readSourceIfPresent(file);
  if (text === undefined || !isTypesModule(text)) return undefined;
  return { files: sourcesInHeader(text, relativePath('.', file)), out: file, cwd: dirname(file), allowMissing: true };
}
