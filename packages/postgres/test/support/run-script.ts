import { type ChildProcess, execFile } from 'node:child_process';
import { join } from 'node:path';

const packages = join(__dirname, '../../..');

// Node 20 cannot load TypeScript, and the tests run without a build. Compiled files are kept by their content.
const loader = `
const fs = require('node:fs');
const cache = ${JSON.stringify(join(packages, '../node_modules/.cache/keelson-scripts'))};
fs.mkdirSync(cache, { recursive: true });
require.extensions['.ts'] = (module, file) => {
  const source = fs.readFileSync(file, 'utf8');
  const compiled = cache + '/' + require('node:crypto').createHash('sha1').update(source).digest('hex');
  if (!fs.existsSync(compiled)) {
    const { transpile } = require(${JSON.stringify(require.resolve('typescript'))});
    fs.writeFileSync(compiled + process.pid, transpile(source, { target: 'es2022', module: 'commonjs' }));
    fs.renameSync(compiled + process.pid, compiled);
  }
  module._compile(fs.readFileSync(compiled, 'utf8'), file);
};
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
