/**
 * Wipes a list that is no longer needed. V8 moves a long one to the old generation early, and there, even when
 * unreachable, it has all that it holds copied by every collection of the young generation until the next full one.
 */
export function letGo(list: readonly unknown[]): void {
  (list as unknown[]).fill(undefined);
}
