import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Socket } from 'node:net';

// It waits for its input to end, which happens however the parent goes, SIGKILL included.
const script = `
const { readFileSync, rmSync } = require('node:fs');
const folder = process.argv[1];
const signal = (pid, name) => { try { return process.kill(pid, name); } catch { return false; } };
process.stdin.resume().on('close', async () => {
  let pid;
  try { pid = parseInt(readFileSync(folder + '/data/postmaster.pid', 'utf8')); } catch {}
  if (pid > 0 && signal(pid, process.platform === 'win32' ? 'SIGKILL' : 'SIGQUIT')) {
    const isRunning = () => signal(pid, 0) && require('node:fs').existsSync(folder + '/data/postmaster.pid');
    for (let tries = 0; tries < 500 && isRunning(); tries++) await new Promise((resolve) => setTimeout(resolve, 20));
  }
  rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
});`;

/**
 * Starts a process that stops the server in `folder/data` and removes the folder: when the returned function is
 * called, or when this process ends. Exit handlers could not do that, since test runners hide or outlive them.
 */
export function startJanitor(folder: string): () => Promise<void> {
  const janitor = spawn(process.execPath, ['-e', script, folder], {
    // In a group of its own, so that Ctrl+C does not end it too.
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
    env: { ...process.env, NODE_OPTIONS: '' },
    windowsHide: true,
  });
  const ended = once(janitor, 'exit');
  janitor.unref();
  (janitor.stdin as Socket).unref();
  return async () => {
    janitor.ref();
    janitor.stdin.destroy();
    await ended;
  };
}
