import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const ROOT = join(__dirname, '..', '..');

/** Runs a program to its end. `child` is there to signal it. */
export function run(command, args, { env = {}, ...options }: any = {}) {
  const child = spawn(command, args, {
    cwd: ROOT,
    env: { ...process.env, DATABASE_URL: undefined, ...env },
    ...options,
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const ended = new Promise<any>((resolve, reject) => {
    child.on('error', reject).on('close', (code, signal) => resolve({ code, signal, ...output }));
  });
  return Object.assign(ended, { child });
}

export const runTypeScript = (args, options?) =>
  run(process.execPath, ['-r', require.resolve('ts-node/register'), ...args], options);

/** A folder for the enclosing block's tests. */
export function useFolder(parent = tmpdir()) {
  const folder = mkdtempSync(join(parent, 'test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
