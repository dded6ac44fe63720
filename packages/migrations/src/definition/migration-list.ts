import { didYouMean } from '@keelson/model';
import { MigrationError } from '../migration-error';
import { isRecord, listOf, optional, text } from '../shape';
import { MIGRATION_FORMAT, type Migration } from './migration';
import { RecordedMigration } from './recorded-migration';

/** The target that stands for "before the first migration", as in EF Core. */
export const NO_MIGRATIONS = '0';

/** Checks that a value is a migration in a format that this release reads. `source` names it in errors. */
export function asMigration(value: unknown, source: string): Migration {
  if (!isRecord(value) || typeof value.id !== 'string' || value.format === undefined) {
    throw new MigrationError(
      `${source} is not a migration: an object with format, id, up and down. \`keelson migrations add\` writes one.`,
    );
  }
  if (value.format !== MIGRATION_FORMAT) {
    throw new MigrationError(
      `Migration ${value.id} has format ${JSON.stringify(value.format)}, and this Keelson reads format ${MIGRATION_FORMAT}. Upgrade Keelson.`,
    );
  }
  if (typeof value.up !== 'function') throw new MigrationError(`Migration ${value.id} has no up function.`);
  const problem = optional(listOf(text))(value.discards, 'discards');
  if (problem) throw new MigrationError(`In migration ${value.id}: ${problem}`);
  return value as unknown as Migration;
}

/** The migrations, checked, in the order in which they run. */
export function recordMigrations(given: unknown): RecordedMigration[] {
  if (!Array.isArray(given)) {
    throw new MigrationError("`migrations` must be the array that the migrations folder's index exports by that name.");
  }
  const migrations = given.map((each, index) => asMigration(each, `migrations[${index}]`));
  migrations.sort((a, b) => (a.id < b.id ? -1 : 1));
  const twice = migrations.find((each, index) => each.id === migrations[index + 1]?.id);
  if (twice) throw new MigrationError(`Two migrations have the id ${twice.id}. Give one of them another.`);
  return migrations.map((each) => new RecordedMigration(each));
}

/** An id without its time stamp. */
export function nameOf(id: string): string {
  return id.replace(/^\d+_/, '');
}

/** How many of the sorted ids go up to and include `target`, which is an id, a name or `0`. */
export function countUpTo(ids: readonly string[], target: string): number {
  if (target === NO_MIGRATIONS) return 0;
  const matches = ids.includes(target)
    ? [target]
    : ids.filter((id) => nameOf(id).toLowerCase() === String(target).toLowerCase());
  const [match, other] = matches;
  if (other !== undefined) throw new MigrationError(`'${target}' could be ${matches.join(' or ')}. Give the whole id.`);
  if (match === undefined) {
    const hint = didYouMean(String(target), [...ids.map(nameOf), ...ids]) || ' `keelson migrations list` shows them.';
    throw new MigrationError(`There is no migration '${target}'.${hint}`);
  }
  return ids.indexOf(match) + 1;
}
