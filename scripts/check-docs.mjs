// Compiles each `ts` block of the README and docs/ as a strict module of its own, and checks their relative links.
// Names that a block does not show go in a comment right before it: <!-- given: declare const url: string; -->
// Usage: node scripts/check-docs.mjs [PAGE...]
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import ts from 'typescript';

const root = resolve(import.meta.dirname, '..');
const docs = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'));
const all = [join(root, 'README.md'), ...docs.map((name) => join(root, 'docs', name))];
const pages = process.argv.length > 2 ? process.argv.slice(2).map((page) => resolve(page)) : all;

const anchorsOf = (page) =>
  [...readFileSync(page, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

const blocks = new Map();
const problems = [];
for (const page of pages) {
  const text = readFileSync(page, 'utf8');
  for (const match of text.matchAll(/(?:<!-- given:((?:(?!-->)[^])*)-->\s*)?^```(?:ts|typescript)\n([^]*?)^```/gm)) {
    const line = text.slice(0, match.index).split('\n').length;
    blocks.set(`${page}.line-${line}.ts`, `${match[1] ?? ''}\n${match[2]}\nexport {};`);
  }
  for (const [, path, anchor] of text.replace(/^```[^]*?^```/gm, '').matchAll(/\]\((?!\w+:)([^)#]*)#?([^)]*)\)/g)) {
    const target = path ? join(dirname(page), path) : page;
    if (!existsSync(target) || (anchor && !anchorsOf(target).includes(anchor))) {
      problems.push(`${page}: broken link to ${path}${anchor && `#${anchor}`}\n`);
    }
  }
}

const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
const options = {
  ...ts.parseJsonConfigFileContent(config, ts.sys, root).options,
  rootDir: root,
  noEmit: true,
  declaration: false,
  experimentalDecorators: true,
  types: ['node', 'jest'],
};
const host = ts.createCompilerHost(options);
host.readFile = (file) => blocks.get(file) ?? ts.sys.readFile(file);
host.fileExists = (file) => blocks.has(file) || ts.sys.fileExists(file);
const program = ts.createProgram([...blocks.keys()], options, host);
for (const name of blocks.keys()) {
  const file = program.getSourceFile(name);
  const diagnostics = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
  if (diagnostics.length) problems.push(ts.formatDiagnostics(diagnostics, host));
}

console.log(problems.join('') || `${blocks.size} examples on ${pages.length} pages compile`);
if (problems.length) process.exitCode = 1;
