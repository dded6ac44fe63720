import type { Model } from '@keelson/model';
import { isTypeScript } from '../source/paths';
import { readSourceIfPresent } from '../source/read-source';
import { writeSource } from '../source/write-source';
import { UsageError } from '../usage-error';
import { printTables, TABLES_HEADER } from './print-tables';

/** Writes the module of table types, unless it is up to date or only to be checked. */
export async function writeTables(
  model: Model,
  file: string,
  isCheck: boolean,
): Promise<{ readonly changed: boolean; readonly tableCount: number }> {
  if (!isTypeScript(file)) throw new UsageError(`--tables takes a .ts file, such as src/tables.ts, not ${file}.`);
  const existing = readSourceIfPresent(file);
  if (existing?.trim() && !existing.includes(TABLES_HEADER)) {
    throw new UsageError(
      `${file} was not written by keelson reflect --tables. Choose another file, or delete it first.`,
    );
  }
  const { code, tableCount } = printTables(model);
  const { isSameCode } = await import('../reflect/generate-module');
  const changed = existing === undefined || !isSameCode(existing, code);
  if (changed && !isCheck) writeSource(file, code);
  return { changed, tableCount };
}
