import type { Call, Parameter } from '../contracts/session';
import { Settings, setConfig } from './settings';

/**
 * The settings of one connection's current transaction. They are never set for longer, so the server itself drops
 * them, however the transaction ends. A round trip outside any transaction is one of its own.
 */
export class SettingsInForce {
  /** Absent while it is not known. */
  #current: Settings | undefined = Settings.none;
  /** All that have been set in this transaction, which several contexts may share. */
  readonly #names = new Set<string>();

  /** The statement that puts `wanted` in force, unless they are. */
  change(wanted: Settings): Call | undefined {
    if (wanted === this.#current) return undefined;
    const values = new Map<string, Parameter>(wanted.values);
    for (const name of this.#names) if (!values.has(name)) values.set(name, null);
    for (const name of wanted.values.keys()) this.#names.add(name);
    this.#current = wanted;
    return values.size === 0 ? undefined : setConfig(values, 'transaction');
  }

  /** To be called after whatever may have undone a `change`. */
  doubt(): void {
    if (this.#names.size > 0) this.#current = undefined;
  }

  /** To be called when the transaction has ended. */
  clear(): void {
    if (this.#names.size > 0) this.#names.clear();
    this.#current = Settings.none;
  }
}
