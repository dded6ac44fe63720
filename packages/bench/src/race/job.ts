import type { Contender, ContenderId } from '../contenders/contender.ts';
import type { BlogRow, PostRow } from '../data.ts';
import type { ShopContender } from '../shop/contenders/shop-contender.ts';
import type { ListedProduct } from '../shop/data.ts';

export type Result = readonly (BlogRow | PostRow | ListedProduct | null | undefined)[];

export interface Job {
  /** What `--jobs` selects it by. Several may share one. */
  readonly name: string;
  readonly title: string;
  /** The most that Keelson may take, as a ratio to plain pg. */
  readonly target?: number;
  /** Runs in one round, so that a short job is timed over enough work. */
  readonly repeats: number;
  readonly tables: 'blogging' | 'shop';
  readonly writes?: true;
  /** Gets three times the rounds, since one round varies by more than the differences that matter. */
  readonly isNoisy?: true;
  /** Whether it runs through the proxy that adds a millisecond each way. */
  readonly isDistant?: true;
  /** Those that can do it, if not all. Such a job is long, and gets fewer rounds. */
  readonly only?: readonly ContenderId[];
  /** Makes the input, which is not timed, and returns the part that is. That is given the number of the repeat. */
  prepare(contender: Contender & ShopContender): (repeat: number) => Promise<Result>;
}
