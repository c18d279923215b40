import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { scenarios } from '../scenarios/scenarios.js';
import { startScenarioServer } from '../scenarios/server.js';
import { listen } from '../servers/listen.js';

export const PROTOCOLS = ['multipart', 'sse', 'socket'];

/** Starts a server, has `run` try the scenarios on it from elsewhere, and asserts that every one passed. */
export async function hostScenarios(run) {
  const { url, socketUrl, restart, close } = await startScenarioServer();
  const control = await listen(
    createServer(async (request, response) => {
      await restart(request.url.split('?')[1]);
      response.writeHead(200, { 'access-control-allow-origin': '*' }).end();
    }),
  );
  try {
    const outcomes = await run({ url, socketUrl, restartUrl: `${control.url}?` });
    assert.deepEqual(outcomes, Object.fromEntries(scenarios.map(({ name }) => [name, 'passed'])));
  } finally {
    await Promise.all([control.close(), close()]);
  }
}
