// An API that runs a mutation and then loses its connection, as when a process crashes or a proxy gives up.
import { json } from 'node:stream/consumers';
import { graphql } from 'graphql';
import { createSchema } from '../servers/schema.js';
import { startSite } from './site.mjs';

/**
 * Drops the connection of the first mutation, with `afterHeaders` once it has sent the response's headers. It answers
 * all else. `mutations` has, for each that ran, its `x-call` header and whether its connection had been used before.
 */
export async function startDroppingServer({ tls, afterHeaders = false } = {}) {
  const { schema } = createSchema();
  const mutations = [];
  const usedPorts = new Set();

  async function handler(request, response) {
    const { remotePort } = request.socket;
    const isReused = usedPorts.has(remotePort);
    usedPorts.add(remotePort);
    response.setHeader('access-control-allow-origin', '*');
    response.setHeader('access-control-allow-headers', '*');
    if (request.method === 'OPTIONS') return void response.writeHead(204).end();

    const { query } = await json(request);
    const result = await graphql({ schema, source: query });
    const isMutation = query.startsWith('mutation');
    if (isMutation) mutations.push({ call: Number(request.headers['x-call']), isReused });

    response.setHeader('content-type', 'application/json');
    if (!isMutation || mutations.length > 1) response.end(JSON.stringify(result));
    else if (afterHeaders) response.write('{', site.cut);
    else site.cut();
  }

  const site = await startSite('', { handler, tls });
  return { ...site, mutations };
}
