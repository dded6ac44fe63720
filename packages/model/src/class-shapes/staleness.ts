import { javaScriptTypeOf } from '../member-types/column-types';
import type { ReflectedMember } from '../member-types/reflected-types';
import type { ObservedType } from './observed-types';

/** How a running member differs from what `keelson reflect` recorded, if it does. */
export function describeStaleness(reflected: ReflectedMember | undefined, observed: ObservedType): string | undefined {
  if (!reflected) return 'is missing from them';
  if (reflected.unmappable !== undefined || reflected.kind === 'json') return undefined;
  return agrees(reflected, observed) ? undefined : 'has another type than they say';
}

function agrees(reflected: ReflectedMember, observed: ObservedType): boolean {
  if (observed.set) return reflected.set === true;
  if (observed.array) return reflected.array === true && !reflected.set;
  if (observed.class) return !reflected.array && reflected.class !== undefined;
  if (!observed.kind) return true;
  return !reflected.array && !!reflected.kind && javaScriptTypeOf(reflected.kind) === javaScriptTypeOf(observed.kind);
}
