import type { MemberDecorator } from './decorator-types';
import { defineDecorator } from './define-decorator';

/**
 * Keeps a member out of JSON in both directions: `toJson` leaves it out, and no body can set it.
 *
 * @example
 * class User {
 *   @Hidden() passwordHash!: string;
 * }
 */
export function Hidden(): MemberDecorator {
  return defineDecorator('Hidden', { onMember: { hidden: true } });
}

/**
 * Leaves a column unread, and its member `undefined`, until a query includes it.
 *
 * @example
 * class Report {
 *   @Deferred() body?: string; // db.reports.include((r) => r.body)
 * }
 */
export function Deferred(): MemberDecorator {
  return defineDecorator('Deferred', { onMember: { deferred: true } });
}

/**
 * Gives a `Date` member the time at which its row is inserted.
 *
 * @example
 * class Note {
 *   @CreatedAt() createdAt!: Date;
 * }
 */
export function CreatedAt(): MemberDecorator {
  return defineDecorator('CreatedAt', { onMember: { stamp: 'createdAt' } });
}

/**
 * Gives a `Date` member the time at which its row is inserted, and of each update.
 *
 * @example
 * class Note {
 *   @UpdatedAt() updatedAt!: Date;
 * }
 */
export function UpdatedAt(): MemberDecorator {
  return defineDecorator('UpdatedAt', { onMember: { stamp: 'updatedAt' } });
}

/**
 * Makes deletes soft: the row stays, this member gets the time, and the query filter `softDelete` hides it.
 *
 * @example
 * class Note {
 *   @DeletedAt() deletedAt!: Date | null;
 * }
 */
export function DeletedAt(): MemberDecorator {
  return defineDecorator('DeletedAt', { onMember: { stamp: 'deletedAt' } });
}
