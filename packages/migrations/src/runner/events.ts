/** What a run of migrations has to say as it goes. */
export type MigrateEvent =
  | { readonly kind: 'waiting' }
  | { readonly kind: 'applying' | 'reverting' | 'adopted' | 'missing'; readonly id: string }
  | { readonly kind: 'missingSchema'; readonly wanted: string; readonly used: string }
  /** A step that has a transaction to itself, or none. */
  | { readonly kind: 'step'; readonly place: string }
  | { readonly kind: 'filling'; readonly column: string; readonly percent: number; readonly rows: number }
  /** Without `pause`, the step waits where it is, since it keeps nobody else waiting. */
  | { readonly kind: 'blocked'; readonly place: string; readonly blockers: string; readonly pause?: number };

export type Report = (event: MigrateEvent) => void;

/** The event as a line for a log. */
export function describeEvent(event: MigrateEvent): string {
  switch (event.kind) {
    case 'waiting':
      return 'Waiting for another process that is migrating...';
    case 'applying':
      return `Applying ${event.id}...`;
    case 'reverting':
      return `Reverting ${event.id}...`;
    case 'adopted':
      return `The database already has the tables of ${event.id}, so it was only recorded.`;
    case 'missing':
      return `warning: Migration ${event.id} is applied to the database, and missing from the folder.`;
    case 'missingSchema':
      return `warning: search_path begins with "${event.wanted}", which does not exist or may not be used, so the schema "${event.used}" is migrated. A name with capitals needs double quotes there.`;
    case 'step':
      return `Taking ${event.place}...`;
    case 'filling':
      return `Filling ${event.column}: ${event.percent}%, ${event.rows} rows.`;
    case 'blocked':
      return event.pause === undefined
        ? `Waiting at ${event.place}. ${event.blockers}`
        : `No lock for ${event.place}, so it was rolled back, and is tried again in ${event.pause / 1000} s. ${event.blockers}`;
  }
}

/** For an application that asked for no progress: only what somebody should look into. */
export function warnOfTrouble(): Report {
  const blockedPlaces = new Set<string>();
  return (event) => {
    if (event.kind === 'missing') {
      const message = `Migration ${event.id} is applied to the database, but is not among this program's migrations.`;
      process.emitWarning(message, { code: 'KEELSON_MISSING_MIGRATION' });
    } else if (event.kind === 'missingSchema') {
      process.emitWarning(describeEvent(event).replace('warning: ', ''), { code: 'KEELSON_MISSING_SCHEMA' });
    } else if (event.kind === 'blocked' && !blockedPlaces.has(event.place)) {
      blockedPlaces.add(event.place);
      process.emitWarning(describeEvent(event), { code: 'KEELSON_MIGRATION_BLOCKED' });
    }
  };
}
