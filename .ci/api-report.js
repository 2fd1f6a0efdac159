// Compares the built package's public API with the reports in api/. With --update it rewrites them.
const { mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { Extractor, ExtractorConfig } = require('@microsoft/api-extractor');

const root = join(__dirname, '..');
const { exports: entryPoints } = require('../package.json');
const reportTempFolder = mkdtempSync(join(tmpdir(), 'api-report-'));
const silent = { logLevel: 'none' };

for (const [entry, { types }] of Object.entries(entryPoints)) {
  // The plugin is one `export =`, which the extractor cannot read. Its tests name its rules.
  if (!types || entry === './eslint') continue;
  const configObject = {
    projectFolder: root,
    mainEntryPointFilePath: join(root, types),
    newlineKind: 'lf',
    compiler: {
      overrideTsconfig: {
        compilerOptions: { strict: true, skipLibCheck: true, module: 'node16', types: ['node'] },
      },
    },
    apiReport: {
      enabled: true,
      reportFileName: entry === '.' ? 'core' : entry.slice(2),
      reportFolder: join(root, 'api'),
      reportTempFolder,
      includeForgottenExports: true,
    },
    messages: { extractorMessageReporting: { default: silent }, tsdocMessageReporting: { default: silent } },
  };
  const config = ExtractorConfig.prepare({ configObject, packageJsonFullPath: join(root, 'package.json') });
  const { succeeded } = Extractor.invoke(config, {
    localBuild: process.argv.includes('--update'),
    // It reads the declarations with an older TypeScript of its own, and would say so each time.
    messageCallback: (message) => (message.handled = message.logLevel === 'info'),
  });
  if (succeeded) continue;
  console.error(`The API of "${entry}" has changed. If that breaks no user, run: npm run api`);
  process.exitCode = 1;
}
rmSync(reportTempFolder, { recursive: true });
