import { createInterface } from 'node:readline';
import { UsageError } from '../usage-error';

/** Asks a person, and gives the line that they typed. */
export type Ask = (question: string) => Promise<string>;

/** `undefined` where nobody could answer, as in CI, so that a command refuses and does not hang. */
export function terminal(): Ask | undefined {
  if (!process.stdin.isTTY) return undefined;
  return (question) =>
    new Promise((resolve, reject) => {
      const lines = createInterface({ input: process.stdin, output: process.stderr });
      const cancel = (): void => {
        process.stderr.write('\n');
        reject(canceled());
      };
      lines.once('close', cancel).question(question, (answer) => {
        resolve(answer);
        lines.off('close', cancel).close();
      });
    });
}

function canceled(): UsageError {
  return new UsageError('Canceled. Nothing was changed.');
}

export async function confirm(ask: Ask, question: string): Promise<void> {
  if (!/^y(?:es)?$/i.test((await ask(`${question} [y/N] `)).trim())) throw canceled();
}

/** Gives the index of the choice. There is no default, since a stray Enter must not decide. */
export async function choose(ask: Ask, question: string, choices: readonly string[]): Promise<number> {
  const menu = choices.map((choice, index) => `  ${index + 1}) ${choice}\n`).join('');
  for (let text = `\n${question}\n${menu}`; ; text = '') {
    const index = Number(await ask(`${text}Choose 1 to ${choices.length}: `)) - 1;
    if (choices[index] !== undefined) return index;
  }
}

/** A heading, and its items below it. */
export function listed(heading: string, items: readonly string[]): string {
  return [heading, ...items.map((item) => `  ${item}`)].join('\n');
}

/** One word for a POSIX shell. */
export function shellWord(text: string): string {
  return /^[\p{L}\d_.=+@-]+$/u.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
