import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';

/** Runs a TypeScript file in a process of its own, outside Jest's sandbox. It must exit by itself, with 0. */
export async function runScript(file: string, ...args: string[]) {
  const options = { cwd: join(__dirname, '../..'), timeout: 25_000 };
  return (await promisify(execFile)(process.execPath, ['--import', 'tsx', file, ...args], options)).stdout.trim();
}
