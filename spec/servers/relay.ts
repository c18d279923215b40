import { connect, createServer, type Socket } from 'node:net';
import { listen } from './listen.js';

interface Link {
  readonly client: Socket;
  readonly upstream: Socket;
  /** How many more bytes may reach the client before the link is cut. */
  budget: number;
  frozen: boolean;
  damaged: boolean;
}

/** A TCP relay in front of a loopback server, which breaks the link in the ways that networks do. */
export async function startRelay(target: string) {
  const { port: targetPort } = new URL(target);
  const links = new Set<Link>();
  const stats = { connections: 0 };
  let refusing = false;
  let nextBudget = Infinity;

  const cutOne = (link: Link) => {
    links.delete(link);
    link.client.destroy();
    link.upstream.destroy();
  };

  // Half-open, so that a frozen link does not even answer the client's FIN.
  const server = createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
    stats.connections++;
    if (refusing) return void client.on('error', () => undefined).resetAndDestroy();
    const upstream = connect({ port: Number(targetPort), host: '127.0.0.1', noDelay: true });
    const link = { client, upstream, budget: nextBudget, frozen: false, damaged: false };
    nextBudget = Infinity;
    links.add(link);

    client.on('data', (chunk) => link.frozen || upstream.write(chunk));
    client.on('end', () => link.frozen || upstream.end());
    client.on('error', () => undefined).on('close', () => cutOne(link));
    upstream.on('data', (chunk) => {
      if (link.frozen || link.budget < 0) return;
      if (link.damaged) chunk[chunk.length - 1] ^= 1;
      const allowed = chunk.subarray(0, link.budget);
      link.budget -= chunk.length;
      if (link.budget < 0) client.end(allowed, () => cutOne(link));
      else if (!client.write(allowed)) upstream.pause();
    });
    client.on('drain', () => upstream.resume());
    upstream.on('error', () => undefined).on('close', () => link.frozen || client.end(() => cutOne(link)));
  });
  const { port, close } = await listen(server);

  return {
    /** The target's URL, with the relay's port. */
    url: target.replace(`:${targetPort}`, `:${port}`),
    /** `connections` counts all that came, the refused ones too. */
    stats,
    open: () => links.size,
    /** Drops every open connection. */
    cut: () => links.forEach(cutOne),
    /** Drops each open connection, or the next if none is open, where the server sends more than so many bytes. */
    cutAfter: (bytes: number) => {
      if (!links.size) nextBudget = bytes;
      links.forEach((link) => (link.budget = bytes));
    },
    /** Lets nothing more through the open connections, in either direction, and keeps them open. */
    freeze: () => links.forEach((link) => (link.frozen = true)),
    /** Flips a bit in everything that the server sends on the open connections from now on. */
    damage: () => links.forEach((link) => (link.damaged = true)),
    /** Resets new connections, until it is called with `false`. */
    refuse: (on = true) => void (refusing = on),
    close: () => {
      links.forEach(cutOne);
      return close();
    },
  };
}
