import { writeFile } from 'node:fs/promises';
import { defineConfig } from 'tsdown';

const libraries = {
  index: 'packages/orm/src/public.ts',
  model: 'packages/model/src/public.ts',
  testing: 'packages/testing/src/index.ts',
};

export default defineConfig({
  entry: { ...libraries, bin: 'packages/cli/src/bin.ts' },
  format: 'cjs',
  target: 'node20',
  dts: true,
  // Hashed chunk names: a plain one collides with the variable that rolldown makes of it in a user's bundle.
  hash: true,
  logLevel: 'warn',
  checks: { legacyCjs: false, pluginTimings: false },
  deps: { alwaysBundle: [/^@keelson\//] },
  hooks: {
    // The ES modules only re-export the CommonJS build, so that a program that mixes
    // `import` and `require` has one set of classes, metadata and pools.
    'build:done': async ({ options }) => {
      // Kysely's classes have private members, so only the very copy that Keelson loads fits `db.kysely`.
      await writeFile(`${options.outDir}/kysely.cjs`, "module.exports = require('kysely');\n");
      await writeFile(`${options.outDir}/kysely.d.cts`, "export * from 'kysely';\n");
      for (const name of [...Object.keys(libraries), 'kysely']) {
        const source = `export * from './${name}.cjs';\n`;
        await writeFile(`${options.outDir}/${name}.mjs`, source);
        await writeFile(`${options.outDir}/${name}.d.mts`, source);
      }
    },
  },
});
