import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

export const repository = path.resolve(__dirname, '../../../..');

// A user's shell has none of the settings and paths that pnpm and Jest give their children.
const userEnvironment = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_|pnpm_|JEST_|NODE_(ENV|PATH))/.test(name)),
  ),
  NO_COLOR: '1',
};

/** An empty folder outside the checkout. */
export class UserProject {
  readonly folder = mkdtempSync(path.join(tmpdir(), 'keelson-user-'));

  path(...parts: string[]) {
    return path.join(this.folder, ...parts);
  }

  write(file: string, text: string) {
    writeFileSync(this.path(file), text);
  }

  /** Returns all that the command printed, and throws with it on failure. */
  run(command: string[], env: NodeJS.ProcessEnv = {}, cwd = this.folder) {
    const result = spawnSync(command[0], command.slice(1), {
      cwd,
      env: { ...userEnvironment, ...env },
      encoding: 'utf8',
      timeout: 540_000,
    });
    const output = `${result.stdout}${result.stderr}`;
    if (result.status !== 0) throw new Error(`${command.join(' ')} failed: ${result.error ?? ''}\n${output}`);
    return output;
  }

  /** Packs the built package into this folder. */
  pack() {
    this.run(['npm', 'pack', '--ignore-scripts', '--pack-destination', this.folder], {}, repository);
    return this.path(`keelson-${require(path.join(repository, 'package.json')).version}.tgz`);
  }

  remove() {
    rmSync(this.folder, { recursive: true, force: true });
  }
}
