import type { Claim, Origin } from './claim';

const RANK = { convention: 0, annotation: 1, fluent: 2 } as const;

/** Positive when `a` beats `b`: fluent over annotation over convention, and within one source, the later. */
export function compareOrigins(a: Origin, b: Origin): number {
  return RANK[a.source] - RANK[b.source] || a.order - b.order;
}

/** The claim that decides a setting. Of equals, the last one listed wins. */
export function resolve(claims: readonly Claim[], setting: string): Claim | undefined {
  let winner: Claim | undefined;
  for (let i = 0; i < claims.length; i++) {
    const claim = claims[i] as Claim;
    if (claim.setting === setting && (!winner || compareOrigins(claim.origin, winner.origin) >= 0)) winner = claim;
  }
  return winner;
}

/** Of the declarations that share a name, the one that stands. Each that has no name stands. */
export function resolveByName<T extends { readonly name: string | undefined; readonly origin: Origin }>(
  declarations: readonly T[],
): T[] {
  const winners = new Map<string | undefined, T>();
  for (const declaration of declarations) {
    const rival = winners.get(declaration.name);
    if (!rival || compareOrigins(declaration.origin, rival.origin) >= 0) winners.set(declaration.name, declaration);
  }
  return declarations.filter((each) => each.name === undefined || winners.get(each.name) === each);
}
