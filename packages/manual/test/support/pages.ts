import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';

export const repository = path.resolve(__dirname, '../../../..');

export const pages = ['README.md', ...readdirSync(path.join(repository, 'docs')).map((file) => `docs/${file}`)]
  .filter((file) => file.endsWith('.md'))
  .map((file) => ({ file, text: readFileSync(path.join(repository, file), 'utf8') }));

export const MAIN = 'main.ts';

/** A page's TypeScript as files: a block with a title is that file, and all the others together are `main.ts`. */
export function sourcesOf(text: string) {
  const sources = new Map<string, string>();
  for (const [, , info, code] of text.matchAll(/^( *)```(?:ts|typescript)\b(.*)\n([\s\S]*?)^\1```$/gm)) {
    const file = /title="([^"]+)"/.exec(info)?.[1] ?? MAIN;
    sources.set(file, (sources.get(file) ?? '') + code);
  }
  return sources;
}
