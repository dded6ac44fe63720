import type { Operation } from '../operations/operation';

/** In the order in which they run. `transaction` is what is left of the plain migration. */
const PHASES = [
  'first',
  'transaction',
  'fills',
  'notNulls',
  'builds',
  'retirements',
  'swaps',
  'constraints',
  'validations',
  'last',
] as const;

type Phase = (typeof PHASES)[number];
type Replacement = Partial<Record<Phase, readonly Operation[]>>;

/** A plain migration's steps, some of which are replaced by others that run earlier or later. */
export class Phases {
  readonly #plain: readonly Operation[];
  readonly #replacements = new Map<Operation, Replacement>();

  constructor(plain: readonly Operation[]) {
    this.#plain = plain;
  }

  move(step: Operation, replacement: Replacement): void {
    this.#replacements.set(step, replacement);
  }

  isMoved(step: Operation): boolean {
    return this.#replacements.has(step);
  }

  /** Within a phase, the steps keep the order that Postgres accepts. */
  steps(phases: readonly Phase[] = PHASES): Operation[] {
    return phases.flatMap((phase) => this.#plain.flatMap((step) => this.#replacementOf(step)[phase] ?? []));
  }

  #replacementOf(step: Operation): Replacement {
    return this.#replacements.get(step) ?? { transaction: [step] };
  }
}
