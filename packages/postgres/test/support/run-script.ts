import { type ChildProcess, execFile } from 'node:child_process';
import { join } from 'node:path';

const packages = join(__dirname, '../../..');

// Node 20 cannot load TypeScript, and the tests run without a build.
const loader = `
const { transpileModule } = require(${JSON.stringify(require.resolve('typescript'))});
require.extensions['.ts'] = (module, file) => module._compile(transpileModule(require('node:fs').readFileSync(file, 'utf8'),
  { compilerOptions: { target: 'es2022', module: 'commonjs' } }).outputText, file);
const postgres = require(${JSON.stringify(join(packages, 'postgres/src/index.ts'))});
const testing = require(${JSON.stringify(join(packages, 'testing/src/index.ts'))});`;

/** Runs the body of an async function in a process of its own, with `postgres` and `testing` in scope. */
export function runScript(body: string, env = process.env): { child: ChildProcess; output: Promise<string> } {
  let child!: ChildProcess;
  const output = new Promise<string>((resolve, reject) => {
    const script = `${loader}\n(async () => { ${body} })()`;
    child = execFile(process.execPath, ['-e', script], { env }, (error, stdout, stderr) => {
      if (error) reject(new Error(stderr || `Ended by ${error.signal}.`));
      else resolve(stdout.trim());
    });
  });
  return { child, output };
}
