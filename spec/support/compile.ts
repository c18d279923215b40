import { join } from 'node:path';
import ts from 'typescript';

/** Compiles some fixtures with the project's strict settings, and gives their errors as text. */
export function compile(...files: string[]) {
  const root = join(__dirname, '../..');
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const host = ts.createCompilerHost(options);
  const program = ts.createProgram(files, { ...options, rootDir: root, noEmit: true }, host);
  const diagnostics = files.flatMap((file) => ts.getPreEmitDiagnostics(program, program.getSourceFile(file)));
  return ts.formatDiagnostics(diagnostics, host);
}
