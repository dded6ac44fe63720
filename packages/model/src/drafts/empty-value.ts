import type { MemberDraft } from './member-draft';

/** What a member holds when there is nothing. */
export function emptyValueOf({ settings, shape, role, type }: MemberDraft): null | undefined {
  const field = settings.get('field');
  const declared = shape ?? (field === undefined ? undefined : type.shape?.members.get(field));
  // The compiler's `Object` for an optional scalar is what `| null` leaves of its type.
  const readsNull =
    settings.get('readsNull') ??
    (!declared || declared.nullable || (declared.union && role === 'property' && !settings.get('required')));
  return readsNull ? null : undefined;
}
