// The application's own dispatcher, which holds its proxy settings and its mocks. It is found without loading undici,
// so that a program that only uses HTTP neither waits for that package nor bundles it.
import { runInThisContext } from 'node:vm';
import type { Dispatcher } from 'undici';
import { loginsOf, type Route } from './route.js';

/** Read by undici 6 and 7. undici 8 keeps a wrapper here, which forbids HTTP/2 and hides a `MockAgent`. */
const FIRST_API = Symbol.for('undici.globalDispatcher.1');
/** Read by undici 8, as in Node 26. */
const SECOND_API = Symbol.for('undici.globalDispatcher.2');

const PROXY_VARIABLES = ['http_proxy', 'HTTP_PROXY', 'https_proxy', 'HTTPS_PROXY'];

type Scope = Record<symbol, Route['dispatcher'] | undefined>;

function installedDispatchers(): Scope {
  // Node installs its dispatcher when a class of its `fetch` is first used.
  new Headers();
  // Jest runs a test with a global object of its own, while `fetch` still belongs to the real one.
  return (FIRST_API in globalThis ? globalThis : runInThisContext('globalThis')) as Scope;
}

/** Whether Node's own `fetch` uses the environment's proxy, by `NODE_USE_ENV_PROXY`, `--use-env-proxy` or other means. */
export function usesEnvironmentProxy(): boolean {
  const installed = installedDispatchers();
  return (installed[SECOND_API] ?? installed[FIRST_API])?.constructor.name === 'EnvHttpProxyAgent';
}

/** The logins in the environment's proxy settings, for the redactor. */
export const environmentProxyLogins = (): unknown[] =>
  usesEnvironmentProxy() ? loginsOf(PROXY_VARIABLES.map((name) => process.env[name])) : [];

/** The route that Node's own `fetch` takes. Bun and Deno have no dispatcher until undici is loaded. */
export function globalRoute(): Route | undefined {
  const { [FIRST_API]: first, [SECOND_API]: second } = installedDispatchers();
  if (!first) return undefined;
  const dispatch: Dispatcher['dispatch'] = (options, handler) => {
    // The handler shows which version of undici is asking, and each version reads its own dispatcher.
    const isFirstApi = 'onConnect' in handler;
    return (isFirstApi ? first : (second ?? first)).dispatch(options, handler);
  };
  const isMockActive = Boolean(first.isMockActive) || Boolean(second?.isMockActive);
  return { dispatcher: { dispatch, isMockActive }, alsoSent: environmentProxyLogins() };
}
