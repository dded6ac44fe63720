import { type Lineage, lineageOf } from '@keelson/migrations';
import { UsageError } from '../usage-error';
import type { MigrationsFolder } from './migrations-folder';
import { listed } from './terminal';

/** Says which migrations conflict and what to do, or `undefined` when none do. */
export function conflictReport({ conflicts }: Lineage): string | undefined {
  if (conflicts.length === 0) return undefined;
  const lines = conflicts.map(({ earlier, later, subject }) => `${earlier} and ${later} both depend on ${subject}.`);
  return `${listed('Migrations from two branches conflict:', lines)}
Remove your branch's migrations with \`keelson migrations remove NAME\`, newest first, and write them again with \`keelson migrations add\`.`;
}

/** What the folder's migrations add up to, for commands that cannot go on while they conflict. */
export function requireLineage(folder: MigrationsFolder): Lineage {
  const lineage = lineageOf(folder.snapshots());
  const report = conflictReport(lineage);
  if (report !== undefined) throw new UsageError(report);
  return lineage;
}
