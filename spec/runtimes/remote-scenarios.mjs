// The scenario table as a browser or another runtime runs it, against the server of scenario-host.mjs.
import { httpTransport, sseTransport, webSocketTransport } from 'rxgql';
import { scenarios } from '../scenarios/scenarios.js';

const TRANSPORTS = {
  multipart: ({ url }, network) => httpTransport({ url, ...network }),
  sse: ({ url }, network) => sseTransport({ url, ...network }),
  socket: ({ socketUrl }, network) => webSocketTransport({ url: socketUrl, ...network }),
};

/** Gives each scenario's name with "passed" or its failure. */
export async function runScenarios(protocol, addresses, network = {}) {
  const target = {
    connect: () => TRANSPORTS[protocol](addresses, network),
    restart: async (signal) => void (await (await fetch(addresses.restartUrl + signal, { method: 'POST' })).text()),
  };
  const outcomes = {};
  for (const { name, run } of scenarios) outcomes[name] = await run(target).then(() => 'passed', String);
  return outcomes;
}
