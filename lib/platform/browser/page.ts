// `#page` in a browser.
import type { BeginRequest } from '../types.js';
import { countRequest } from './connection-limit.js';
import { watchLeaving } from './leaving.js';

export { failUnlessLeaving$, watchLeaving } from './leaving.js';

export const beginRequest: BeginRequest = (url, isStream, credentials) => {
  const request = countRequest(url, isStream, credentials);
  const stopWatching = watchLeaving();
  return {
    ...request,
    onEnd: () => {
      request.onEnd();
      stopWatching();
    },
  };
};
