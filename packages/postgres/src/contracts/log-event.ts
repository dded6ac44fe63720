/** One statement that was sent to the database. */
export interface LogEvent {
  /** The SQL, with `$1`, `$2`… in place of values. */
  readonly sql: string;
  /** Milliseconds of the round trip that it went in. It is 0 for a `begin` or savepoint that travelled with a statement. */
  readonly duration: number;
  /** Rows returned or affected. */
  readonly rowCount: number;
  /** Host, port and database, which tell a replica from the primary. */
  readonly server: string;
  /** The bound values, as Postgres text. Present only with `sensitiveLogging`. */
  readonly parameters?: readonly (string | null)[];
  /** Present if the statement failed. */
  readonly error?: Error;
}
