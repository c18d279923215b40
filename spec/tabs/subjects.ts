import { httpTransport, split, webSocketTransport, type Transport } from 'rxgql';
import { NEVER } from 'rxjs';
import type { Subject } from '../contract/subjects.js';
import { startGraphQLWs } from '../servers/graphql-ws.js';
import { startRouter } from '../servers/router.js';
import { simulateBrowser } from './simulated-browser.js';

const asLeader = (connect: () => Transport) => simulateBrowser().openTab().acrossTabs(connect());

/** The other tab asks first, as the same user, and keeps the lead with a subscription that never reaches the server. */
function asFollower(connect: () => Transport) {
  const browser = simulateBrowser();
  const idle = { kind: 'subscription', query: 'subscription { idle }' } as const;
  const isIdle = ({ query }) => query === idle.query;
  const leaders = split(isIdle, () => NEVER, connect());
  const inLeader = browser.openTab().acrossTabs(leaders);

  const own = connect();
  const inFollower = browser.openTab().acrossTabs((request) => {
    if (request.kind === 'subscription') throw new Error('The follower ran a subscription itself');
    return own(request);
  });

  const owners = new Set();
  return (request) => {
    const { owner } = request;
    if (!owners.has(owner)) inLeader({ ...idle, owner }).subscribe({ error: () => undefined });
    owners.add(owner);
    return inFollower(request);
  };
}

export const tabSubjects: Subject[] = Object.entries({ leader: asLeader, follower: asFollower }).flatMap(
  ([role, inTab]) => [
    {
      name: `acrossTabs, ${role}, over HTTP`,
      start: startRouter,
      connect: ({ url }) => inTab(() => httpTransport({ url })),
    },
    {
      name: `acrossTabs, ${role}, over a socket`,
      start: startGraphQLWs,
      connect: ({ url }) => inTab(() => webSocketTransport({ url, closeDelay: 0 })),
    },
  ],
);
