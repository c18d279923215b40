import { connect, createServer } from 'node:net';
import { listen } from '../../spec/servers/listen.ts';

const ignore = () => undefined;

/**
 * A TCP relay that gives each connection the next fault of a plan. The tests' relay strikes all connections at once,
 * which would close the frozen ones for the client, and so hide that it has leaked them.
 */
export async function startFaultyRelay(port) {
  const healthy = new Set();
  let plan = [];
  let stats = { bytes: 0, struck: {} };

  const strikes = {
    cut: (client, last) => client.end(last),
    reset: (client, last) => client.write(last, () => client.resetAndDestroy()),
    freeze: (client, last) => client.write(last),
    refuse: (client) => client.resetAndDestroy(),
  };

  function relay(client, first) {
    let fault = plan.shift();
    const strike = (last) => {
      stats.struck[fault.kind] = (stats.struck[fault.kind] ?? 0) + 1;
      healthy.delete(client);
      strikes[fault.kind](client, last);
      fault = undefined;
    };
    if (fault?.kind === 'refuse') return strike();

    const upstream = connect({ port, host: '127.0.0.1', noDelay: true }).on('error', ignore);
    // Gently, since Node's HTTP/2 server can miss a reset, and would then seem to have a subscription left.
    const leave = () => upstream.end().resume();
    upstream.write(first);
    client.on('data', (chunk) => upstream.writable && upstream.write(chunk));
    client.on('drain', () => upstream.resume()).on('close', leave);
    upstream.on('data', (chunk) => {
      if (!healthy.has(client)) return;
      if (fault && chunk.length > fault.after) {
        strike(chunk.subarray(0, fault.after));
        return leave();
      }
      if (fault) fault.after -= chunk.length;
      stats.bytes += chunk.length;
      if (!client.write(chunk)) upstream.pause();
    });
    upstream.on('end', () => healthy.has(client) && client.end());
    // A client that leaves early, as a busy one does at its deadline, passes its fault on to the next connection.
    const passOn = () => {
      if (fault) plan.unshift(fault);
      fault = undefined;
    };
    client.on('end', passOn).on('close', passOn);
  }

  // Half-open, so that a frozen link does not even answer the client's FIN.
  const server = createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
    healthy.add(client);
    client.on('error', ignore).on('close', () => healthy.delete(client));
    client.on('end', () => healthy.delete(client) && client.destroy());
    // Not before the first request, since undici opens spare connections, where a fault would go unnoticed.
    client.once('data', (first) => relay(client, first));
  });

  return {
    port: (await listen(server)).port,
    stats: () => stats,
    /** Starts on a new plan, and counts from zero. */
    plan(faults) {
      plan = faults;
      stats = { bytes: 0, struck: {} };
    },
    /** Drops the connections that no fault has struck. */
    cut: () => healthy.forEach((client) => client.destroy()),
  };
}
