import type { Claim, Origin } from './claim';
import { compareOrigins, resolve } from './resolver';

const ANNOTATION = 'annotation:';
const NO_ANNOTATIONS: ReadonlyMap<string, unknown> = new Map();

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

  annotations(): ReadonlyMap<string, unknown> {
    let found: Map<string, unknown> | undefined;
    for (let i = 0; i < this.claims.length; i++) {
      const { setting } = this.claims[i] as Claim;
      if (!setting.startsWith(ANNOTATION)) continue;
      found ??= new Map();
      found.set(setting.slice(ANNOTATION.length), resolve(this.claims, setting)?.value);
    }
    return found ?? NO_ANNOTATIONS;
  }
}
