import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { testExamples } from './support/examples';
import { releases } from './support/releases';

describe.each(releases)('the manual of $version', ({ folder }) => {
  const examples = path.join(folder, 'examples');
  testExamples(readdirSync(examples).map((file) => ({ file, text: readFileSync(path.join(examples, file), 'utf8') })));
});
