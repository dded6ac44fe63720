import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { repository } from './pages';

/** A folder in which the built package runs as in a reader's project; `pnpm test` builds it first. */
export function useProject() {
  const folder = mkdtempSync(path.join(tmpdir(), 'keelson-manual-'));
  symlinkSync(path.join(__dirname, '../../node_modules'), path.join(folder, 'node_modules'), 'junction');
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  function write(file: string, text: string) {
    mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
    writeFileSync(path.join(folder, file), text);
  }

  function node(args: string[], env = {}) {
    const options = { cwd: folder, env: { ...process.env, ...env }, encoding: 'utf8', timeout: 110_000 } as const;
    const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
    if (status !== 0) throw new Error(`Exit code ${status}\n${stdout}${stderr}`);
    return stdout;
  }

  const keelson = (args: string[], env = {}) => node([path.join(repository, 'packages/cli/keelson.cjs'), ...args], env);
  const compile = () => node([require.resolve('typescript/bin/tsc'), '--pretty', 'false']);
  return { folder, write, node, keelson, compile };
}
