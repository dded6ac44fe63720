import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { pages, repository } from './support/pages';

const prose = (text: string) => text.replace(/^ *```[\s\S]*?^ *```/gm, '');

const anchorsOf = (file: string) =>
  [...prose(readFileSync(file, 'utf8')).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(pages)('every link in $file leads somewhere', ({ file, text }) => {
  const links = [...prose(text).matchAll(/\]\((?!https?:)([^)]+)\)/g)].map(([, link]) => link);
  const broken = links.filter((link) => {
    const [target, anchor] = link.split('#');
    const resolved = target ? path.resolve(repository, path.dirname(file), target) : path.join(repository, file);
    return !existsSync(resolved) || (anchor !== undefined && !anchorsOf(resolved).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test('the README lists every page', () => {
  const [readme, ...docs] = pages;
  expect(docs.map(({ file }) => file).filter((file) => !readme.text.includes(`(${file})`))).toEqual([]);
});
