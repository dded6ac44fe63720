// Compares the built package's public API with the reports in ./api. With --update, rewrites them.
// Either way, it fails if a name that was released is gone.
const { mkdtempSync, readFileSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const path = require('node:path');
const { Extractor, ExtractorConfig } = require('@microsoft/api-extractor');
const { namesIn, removedNames } = require('./api-names.cjs');

const root = path.resolve(__dirname, '../..');
const reportFolder = path.join(__dirname, 'api');
const reportTempFolder = mkdtempSync(path.join(tmpdir(), 'keelson-api-'));
const update = process.argv.includes('--update');

function problemsOf(entry) {
  const declarations = path.join(root, `dist/${entry}.d.cts`);
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: path.join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: declarations,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          files: [declarations],
          compilerOptions: { strict: true, target: 'es2022', module: 'nodenext', types: ['node'], skipLibCheck: true },
        },
      },
      // A type that is not exported is still part of the API when a public one refers to it.
      apiReport: {
        enabled: true,
        reportFileName: entry,
        reportFolder,
        reportTempFolder,
        includeForgottenExports: true,
      },
    },
  });
  const result = Extractor.invoke(config, {
    localBuild: update,
    messageCallback: (message) => {
      message.handled = message.logLevel !== 'error';
    },
  });
  const report = readFileSync(path.join(reportTempFolder, `${entry}.api.md`), 'utf8');
  const undocumented = [...report.matchAll(/^\/\/ @public.*\(undocumented\)\n(export .*)/gm)];
  const loose = [...report.matchAll(/^.*(?:[:<,|=] ?|=> )any\b(?![(:]).*$/gm)];
  return [
    ...(result.errorCount > 0 ? ['The declarations could not be read.'] : []),
    ...(result.apiReportChanged && !update ? ['The API has changed. If that is meant, run `pnpm api:update`.'] : []),
    ...undocumented.map(([, line]) => `No JSDoc: ${line}`),
    ...loose.map(([line]) => `Uses any: ${line.trim()}`),
  ].map((problem) => `${entry}: ${problem}`);
}

const entries = ['index', 'model', 'testing'];
const problems = [
  ...entries.flatMap(problemsOf),
  ...removedNames(namesIn(path.join(root, 'dist'), entries)).map((name) => `Released, and now gone: ${name}`),
];
rmSync(reportTempFolder, { recursive: true });
console.log(problems.join('\n') || 'The public API matches its reports.');
process.exitCode = Number(problems.length > 0);
