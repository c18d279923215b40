// Compares the public types of each entry, as built in dist/, with its report in api/. `--update` rewrites the reports.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import ts from 'typescript';

const requireChecker = createRequire(join(import.meta.dirname, 'checkers/package.json'));
const { Extractor, ExtractorConfig } = requireChecker('@microsoft/api-extractor');

const root = join(import.meta.dirname, '..');
const packageJsonFullPath = join(root, 'package.json');
const entries = Object.entries(JSON.parse(readFileSync(packageJsonFullPath, 'utf8')).exports);

for (const [entry, { import: { types } = {} }] of entries.filter(([, target]) => target.import)) {
  const name = join('rxgql', entry).replace('/', '-');
  const compilerOptions = { module: 'nodenext', target: 'es2022', strict: true, skipLibCheck: true, types: [] };
  const configObject = {
    projectFolder: root,
    newlineKind: 'lf',
    mainEntryPointFilePath: join(root, types),
    compiler: { overrideTsconfig: { compilerOptions, files: [types] } },
    apiReport: {
      enabled: true,
      includeForgottenExports: true,
      reportFileName: name,
      reportFolder: join(root, 'api'),
      reportTempFolder: join(root, '.tmp/api'),
    },
  };
  const config = ExtractorConfig.prepare({ configObject, packageJsonFullPath });
  const localBuild = process.argv.includes('--update');
  const messageCallback = (message) => (message.handled = true);
  const { apiReportChanged, errorCount } = Extractor.invoke(config, { localBuild, messageCallback });

  const report = readFileSync(join(root, `.tmp/api/${name}.api.md`), 'utf8');
  const problem =
    (errorCount && 'could not be read') ||
    (/\bany\b/.test(report.replace(/\/\/.*/g, '')) && 'has `any` in a public type') ||
    (apiReportChanged &&
      !localBuild &&
      `differs from api/${name}.api.md; if that is meant, run "npm run api -- --update"`);
  console.log(`${name} ${problem || 'matches its report'}`);
  if (problem) process.exitCode = 1;
}

// The build strips what is marked `@internal`, which must leave no hole in a declaration that a user's compiler reads.
const declarations = entries.flatMap(([, target]) => (target.import ? join(root, target.import.types) : []));
const program = ts.createProgram(declarations, { module: ts.ModuleKind.NodeNext, strict: true, types: [] });
for (const file of program.getSourceFiles().filter(({ fileName }) => fileName.startsWith(join(root, 'dist')))) {
  for (const { messageText } of program.getSemanticDiagnostics(file)) {
    console.log(`${file.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`);
    process.exitCode = 1;
  }
}
