/** The base of every error that Keelson throws. Test `code` or the class: messages may be reworded. */
export abstract class KeelsonError extends Error {
  /** Stable across releases, such as `KEELSON_MODEL`. */
  abstract readonly code: string;
  // Spelled out in each subclass, since a minifier renames classes.
  abstract override readonly name: string;
  /** From `executeInsert`: the place of the row at fault among those given, from 0. */
  declare readonly rowIndex?: number;
}
