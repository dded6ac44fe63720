import type { Annotations } from '../metadata/members';
import type { Claim, Origin } from './claim';
import { compareOrigins, resolve } from './resolver';

const ANNOTATION = 'annotation:';
const NO_ANNOTATIONS = annotationsOf([]);

/** All that has been claimed about one subject. `Values` gives the type of each setting. */
export class Settings<Values> {
  readonly claims: Claim[] = [];

  claim<Name extends keyof Values & string>(setting: Name, value: Values[Name], origin: Origin): void {
    this.claims.push({ setting, value, origin });
  }

  /** A built-in convention's claim, which loses to every claim made before it or by the user. */
  suggest<Name extends keyof Values & string>(setting: Name, value: Values[Name], reason: string): void {
    this.claims.push({ setting, value, origin: { source: 'convention', order: -1 - this.claims.length, reason } });
  }

  annotate(name: string, value: unknown, origin: Origin): void {
    this.claims.push({ setting: ANNOTATION + name, value, origin });
  }

  absorb(other: { readonly claims: readonly Claim[] }): void {
    if (other.claims.length > 0) this.claims.push(...other.claims);
  }

  winner<Name extends keyof Values & string>(setting: Name): Claim<Values[Name]> | undefined {
    return resolve(this.claims, setting) as Claim<Values[Name]> | undefined;
  }

  get<Name extends keyof Values & string>(setting: Name): Values[Name] | undefined {
    return resolve(this.claims, setting)?.value as Values[Name] | undefined;
  }

  /** For each setting, its claims from the winner down. */
  ranked(): [Claim, ...Claim[]][] {
    const groups = new Map<string, [Claim, ...Claim[]]>();
    for (const claim of this.claims) groups.set(claim.setting, [claim, ...(groups.get(claim.setting) ?? [])]);
    return [...groups.values()].map((group) => group.sort((a, b) => compareOrigins(b.origin, a.origin)));
  }

  annotations(): Annotations {
    const isAnnotation = ({ setting }: Claim): boolean => setting.startsWith(ANNOTATION);
    if (!this.claims.some(isAnnotation)) return NO_ANNOTATIONS;
    return annotationsOf(this.ranked().filter(([winner]) => isAnnotation(winner)));
  }
}

function annotationsOf(ranked: readonly [Claim, ...Claim[]][]): Annotations {
  const winners = new Map(ranked.map(([{ setting, value }]) => [setting.slice(ANNOTATION.length), value]));
  const getAll = (name: string): unknown[] =>
    ranked.find(([{ setting }]) => setting === ANNOTATION + name)?.map(({ value }) => value) ?? [];
  // Not enumerable, so that the map still equals a plain one.
  return Object.defineProperty(winners, 'getAll', { value: getAll }) as unknown as Annotations;
}
