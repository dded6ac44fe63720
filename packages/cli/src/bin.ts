#!/usr/bin/env node
import { run } from './program';

// `keelson explain | head` closes the pipe early, which is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

void run(process.argv.slice(2)).then(() => {
  // The user's modules may have started timers or servers, which must not keep the command alive.
  process.stdout.write('', () => process.stderr.write('', () => process.exit()));
});
