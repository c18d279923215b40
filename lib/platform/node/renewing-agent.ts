import type { Dispatcher } from 'undici';
import { watchResponse } from './watch-response.js';

/**
 * Replaces an agent once a request on it has failed or been cancelled. Over HTTP/2 that ends the stream alone, and
 * undici would send every retry down the same connection, even a dead one. Requests in flight finish on the old agent.
 */
export function renewingAgent(createAgent: () => Dispatcher): Dispatcher {
  let current = createAgent();

  return current.compose(() => (options, handler) => {
    const agent = current;
    const onFailure = (): void => {
      if (agent !== current) return;
      current = createAgent();
      agent.close().catch(() => undefined);
    };
    return agent.dispatch(options, watchResponse(handler, { onFailure }));
  });
}
