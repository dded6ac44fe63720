import { KeelsonError } from '@keelson/model';
import type { EntityEntry } from '../inspection/entity-entry';

/** One thing that is wrong with one entity. */
export interface ValidationFailure {
  /** The entity itself. It is not enumerable, so that logging or sending a failure does not show the row. */
  readonly entity: object;
  readonly entityName: string;
  /** The way from the entity to the member, such as `name`, `office.street` or `route[2].name`. */
  readonly member: string;
  /** `required`, `maxLength`, `value` for one that its column cannot hold, `relationship`, or the name of a rule. */
  readonly rule: string;
  readonly message: string;
}

const MESSAGES_SHOWN = 20;

/** A save was refused before any SQL was sent. */
export class ValidationError extends KeelsonError {
  readonly code = 'KEELSON_VALIDATION';
  readonly name = 'ValidationError';

  /** @internal */
  constructor(
    /** Every failure, of every entity. */
    readonly failures: readonly ValidationFailure[],
  ) {
    super(summarise(failures));
  }
}

function summarise(failures: readonly ValidationFailure[]): string {
  const counts = new Map<string, number>();
  for (const { message, entityName, member } of failures) {
    const subject = `${entityName}.${member}`;
    const line = message.includes(entityName) ? message : `${subject}: ${message}`;
    counts.set(line, (counts.get(line) ?? 0) + 1);
  }
  const lines = [...counts]
    .slice(0, MESSAGES_SHOWN)
    .map(([line, count]) => (count > 1 ? `${line} (${count} times)` : line));
  if (counts.size > MESSAGES_SHOWN) lines.push(`${counts.size - MESSAGES_SHOWN} more are listed in \`failures\`.`);
  return ['Nothing was saved, because of:', ...lines].join('\n- ');
}

/** A row was not as the context had read it, so nothing was saved. */
export class ConcurrencyError extends KeelsonError {
  readonly code = 'KEELSON_CONCURRENCY';
  readonly name = 'ConcurrencyError';
  readonly #entries: readonly EntityEntry[];

  /** @internal */
  constructor(message: string, entries: readonly EntityEntry[]) {
    super(message);
    this.#entries = entries;
  }

  /** The entries at fault. Resolve each with `reload()` or `getDatabaseValues()`, and save again. */
  get entries(): readonly EntityEntry[] {
    return this.#entries;
  }
}
