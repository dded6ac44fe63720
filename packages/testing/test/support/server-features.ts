interface Features {
  readonly version: number;
  readonly extensions: readonly string[];
  /** There are programs for a suite that wants a server of its own. */
  readonly canStartServer: boolean;
}

/** What the run's server has, as the global set-up found it. */
export const server: Features = JSON.parse(process.env.KEELSON_TEST_FEATURES as string);

/** An extension's name, or the oldest major version that will do. */
type Need = string | number;

function needing(run: jest.It | jest.Describe, needs: readonly Need[]) {
  const missing = needs.find((need) =>
    typeof need === 'number' ? server.version < need : !server.extensions.includes(need),
  );
  const reason =
    typeof missing === 'number' ? `it needs Postgres ${missing}` : `the extension ${missing} is not installed`;
  return (title: string, body: () => any): void => {
    if (missing === undefined) return void run(title, body);
    process.stderr.write(`Skipping "${title}": ${reason}.\n`);
    run.skip(`${title} (skipped: ${reason})`, body);
  };
}

/** As in `testNeeding('vector', 15)('…', async () => {})`. It is skipped, with the reason, where one is missing. */
export const testNeeding = (...needs: Need[]) => needing(test, needs);

export const describeNeeding = (...needs: Need[]) => needing(describe, needs);
