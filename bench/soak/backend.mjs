import { fork } from 'node:child_process';
import { once } from 'node:events';

/** Starts server.mjs. Its commands are to be awaited one at a time. */
export async function startBackend(options = {}) {
  const child = fork(new URL('server.mjs', import.meta.url), [JSON.stringify(options)], {
    execArgv: ['--import', import.meta.resolve('tsx')],
  });
  child.on('exit', (code, signal) => {
    if (code !== 0) throw new Error(`The server ended with ${code ?? signal}`);
  });
  const answer = async () => (await once(child, 'message'))[0];
  const ask = (command) => (argument) => {
    child.send({ command, argument });
    return answer();
  };
  return {
    ...(await answer()),
    plan: ask('plan'),
    cut: ask('cut'),
    stats: ask('stats'),
    close: () => child.disconnect(),
  };
}
