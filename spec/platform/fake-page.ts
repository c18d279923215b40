import { getEventListeners } from 'node:events';

const PAGE_EVENTS = ['beforeunload', 'pagehide', 'pageshow'];

/** Gives each test the globals of a page at http://site.test/app/, and `#page` as that page would load it. */
export function fakePageForEach() {
  const page = {
    module: undefined as typeof import('../../lib/platform/browser/development-page.js'),
    fire: (type: string) => target.dispatchEvent(new Event(type)),
    listenerCount: () => PAGE_EVENTS.flatMap((type) => getEventListeners(target, type)).length,
  };
  let target: EventTarget;
  const globals = {
    location: { href: 'http://site.test/app/' },
    addEventListener: (type, listener) => target.addEventListener(type, listener),
    removeEventListener: (type, listener) => target.removeEventListener(type, listener),
  };

  beforeEach(() => {
    target = new EventTarget();
    Object.assign(globalThis, globals);
    // The module's state is new for each test, but its RxJS must be the one that a TestScheduler controls.
    const rxjs = jest.requireActual('rxjs');
    jest.isolateModules(() => {
      jest.doMock('rxjs', () => rxjs);
      page.module = jest.requireActual('../../lib/platform/browser/development-page.js');
    });
  });
  afterEach(() => Object.keys(globals).forEach((name) => delete globalThis[name]));
  return page;
}
