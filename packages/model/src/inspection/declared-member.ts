import type { ReflectedMember } from '../member-types/reflected-types';

/** A member as the type checker sees it. */
export interface DeclaredMember extends Omit<ReflectedMember, 'class'> {
  /** The name of the class of a navigation or an owned value. */
  readonly className?: string;
  /** Its type as the source gives it. */
  readonly text: string;
  /** Such as `src/boat.ts:6`. */
  readonly place: string;
  /** A public field of the user's own, which they would expect to be stored. */
  readonly isField: boolean;
}

export type DeclaredClass = ReadonlyMap<string, DeclaredMember>;

/** How a member differs from its declared type, and what mends that. */
export interface Contradiction {
  readonly problem: string;
  readonly remedy: string;
}
