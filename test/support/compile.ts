import { join } from 'node:path';
import * as ts from 'typescript';
import { ROOT } from './run';

const AMBIENT = ['src/orm/typeorm/pg-utils.d.ts', 'src/mapping/validation-executor.d.ts'].map((path) =>
  join(ROOT, path),
);

/** Type-checks files with the project's settings. `virtual` maps further paths to their text. */
export function compileErrors(files, virtual = {}, overrides = {}) {
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(
    { ...config, compilerOptions: { ...config.compilerOptions, ...overrides } },
    ts.sys,
    ROOT,
  );
  const host = ts.createCompilerHost(options);
  const { readFile, fileExists, directoryExists = ts.sys.directoryExists } = host;
  host.readFile = (path) => virtual[path] ?? readFile(path);
  host.fileExists = (path) => path in virtual || fileExists(path);
  host.directoryExists = (path) =>
    Object.keys(virtual).some((file) => file.startsWith(path)) || directoryExists(path);

  const roots = [...files, ...Object.keys(virtual)];
  const program = ts.createProgram([...roots, ...AMBIENT], options, host);
  return roots
    .flatMap((file) => ts.getPreEmitDiagnostics(program, program.getSourceFile(file)))
    .map((diagnostic) => ts.formatDiagnostic(diagnostic, host));
}
