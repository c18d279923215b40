import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

/**
 * Starts a script under third-party/ in a process of its own, where it has its own packages and its own graphql.
 * The script prints a line with its URL once it listens, and must exit when its standard input ends.
 */
export async function spawnServer(script: string, ...args: string[]) {
  const child = spawn(process.execPath, [join(__dirname, 'third-party', script), ...args], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  const url = await new Promise<string>((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => /^(http|ws)s?:\/\/\S+$/.test(line) && resolve(line));
    void exited.then(([code]) => reject(new Error(`${script} exited with ${code} before it listened`)));
  });
  return {
    url,
    close: async () => {
      child.stdin.end();
      await exited;
    },
  };
}
