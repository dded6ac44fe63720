import { KeelsonError } from '@keelson/model';

/** One thing that is wrong with one entity. */
export interface ValidationFailure {
  /** The entity itself, or the body of a `merge`. It is not enumerable, so that logging or sending a failure does not show the row. */
  readonly entity: object;
  readonly entityName: string;
  /** The way from the entity or the body to the member, such as `name`, `office.street` or `route[2].name`. */
  readonly member: string;
  /** `required`, `maxLength`, `value` for one that its column cannot hold, `relationship`, `filter`, or the name of a rule. */
  readonly rule: string;
  readonly message: string;
}

const MESSAGES_SHOWN = 20;

/** A save or a `merge` was refused, and has changed nothing. */
export class ValidationError extends KeelsonError {
  readonly code = 'KEELSON_VALIDATION';
  readonly name = 'ValidationError';

  /** @internal */
  constructor(
    /** Every failure, of every entity. */
    readonly failures: readonly ValidationFailure[],
    subject: 'save' | 'body' = 'save',
  ) {
    super(summarise(failures, subject === 'body'));
  }
}

function summarise(failures: readonly ValidationFailure[], isBody: boolean): string {
  const counts = new Map<string, number>();
  for (const { message, entityName, member } of failures) {
    const subject = isBody ? member : message.includes(entityName) ? '' : `${entityName}.${member}`;
    const line = subject === '' ? message : `${subject}: ${message}`;
    counts.set(line, (counts.get(line) ?? 0) + 1);
  }
  const lines = [...counts]
    .slice(0, MESSAGES_SHOWN)
    .map(([line, count]) => (count > 1 ? `${line} (${count} times)` : line));
  if (counts.size > MESSAGES_SHOWN) lines.push(`${counts.size - MESSAGES_SHOWN} more are listed in \`failures\`.`);
  return [`Nothing was ${isBody ? 'merged' : 'saved'}, because of:`, ...lines].join('\n- ');
}

/** A failure that does not show its entity when it is logged or sent. */
export function failureOf(entity: object, failure: Omit<ValidationFailure, 'entity'>): ValidationFailure {
  return Object.defineProperty(failure, 'entity', { value: entity }) as ValidationFailure;
}
