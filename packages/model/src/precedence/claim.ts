import type { SettingSource } from '../metadata/model';
import { type CallSite, locate } from './call-site';

/** Who made a claim, and where. */
export interface Origin {
  readonly source: SettingSource;
  /** Within one source, a higher one is later. */
  readonly order: number;
  readonly site?: CallSite;
  /** Why a convention made it. */
  readonly reason?: string;
}

/** A value put forward for one setting of one subject. */
export interface Claim<Value = unknown> {
  readonly setting: string;
  readonly value: Value;
  readonly origin: Origin;
}

/** Such as ` (src/boat.ts:6)`, or '' when the place is unknown. */
export function at(origin: Origin | undefined): string {
  const location = locate(origin?.site);
  return location ? ` (${location.file}:${location.line})` : '';
}
