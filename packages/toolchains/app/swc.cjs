const { mkdirSync, readdirSync, writeFileSync } = require('node:fs');
const { transformFileSync } = require('@swc/core');

const out = process.argv[2];
mkdirSync(out, { recursive: true });
for (const file of readdirSync('src')) {
  const { code } = transformFileSync(`src/${file}`, {
    module: { type: 'commonjs' },
    jsc: {
      target: 'es2022',
      parser: { syntax: 'typescript', decorators: true },
      transform: { legacyDecorator: true, decoratorMetadata: true },
    },
  });
  writeFileSync(`${out}/${file.replace(/ts$/, 'js')}`, code);
}
