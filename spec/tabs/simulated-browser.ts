// Web Locks, BroadcastChannel and the life cycle of pages, for tabs that all live in this process.
// `npm run test:tabs` checks the same behaviour in real browsers.
import { acrossTabs } from 'rxgql/tabs';

/** Runs a task later. Tasks on one `pipe` keep their order; different pipes may overtake each other. */
export type Schedule = (task: () => void, pipe: object) => void;

function lockManager() {
  let held = [];
  let waiting = [];

  function grantAll() {
    const blocked = new Set();
    waiting = waiting.filter((request) => {
      const rivals = held.filter(({ name }) => name === request.name);
      const isFree = rivals.every(({ mode }) => mode === 'shared' && request.mode === 'shared');
      if (!isFree || blocked.has(request.name)) return blocked.add(request.name);
      held.push(request);
      request.grant();
      return false;
    });
  }

  function drop(test) {
    held = held.filter((request) => !test(request));
    waiting = waiting.filter((request) => !test(request));
    grantAll();
  }

  function add(request) {
    if (!request.steal) waiting.push(request);
    else {
      for (const victim of held.filter(({ name }) => name === request.name)) victim.rob();
      held = held.filter(({ name }) => name !== request.name);
      waiting.unshift(request);
    }
    grantAll();
  }

  return { add, drop, held: () => held, all: () => [...held, ...waiting] };
}

export function simulateBrowser(schedule: Schedule = (task) => setImmediate(task)) {
  const locks = lockManager();
  const channels = new Set<{ name: string; owner: object; deliver(data: unknown): void }>();
  const browser = {
    openTab,
    /** The tab whose code is running. */
    current: undefined,
    /** Says whether to lose a message. */
    loses: (_message): boolean => !_message,
    lockNames: () => locks.all().map(({ name }) => name),
    channelNames: () => [...channels].map(({ name }) => name),
    leaders: () =>
      locks
        .held()
        .filter(({ name, mode, steal }) => name.includes(' term ') && mode === 'exclusive' && !steal)
        .map(({ owner }) => owner),
  };

  function openTab({ refusesLocks = false } = {}) {
    const [window, document] = [new EventTarget(), new EventTarget()];
    const pipes = { toLocks: {}, fromLocks: {}, toChannels: {}, fromChannels: {}, backlog: {} };
    const backlog = [];

    const tab = {
      refusesLocks,
      state: 'running' as 'running' | 'stalled' | 'gone',
      /** Runs code as this tab, now. */
      run<T>(code: () => T): T {
        browser.current = tab;
        return code();
      },
      /** Runs code as this tab, once it can. */
      task(code: () => void) {
        if (tab.state === 'running' && !backlog.length) tab.run(code);
        else if (tab.state !== 'gone') backlog.push(code);
      },
      acrossTabs: (transport, options = { name: 'user' }) =>
        withGlobals({ window, document, navigator: { locks: lockApi }, BroadcastChannel: Channel }, () =>
          acrossTabs(transport, options),
        ),
      crash() {
        tab.state = 'gone';
        schedule(() => locks.drop(({ owner }) => owner === tab), pipes.toLocks);
        for (const channel of channels) if (channel.owner === tab) channels.delete(channel);
      },
      close() {
        if (tab.state === 'running') dispatch(window, 'pagehide');
        tab.crash();
      },
      /** Stops without notice, as under a debugger or on a phone. */
      stall() {
        tab.state = 'stalled';
        wakeEvent = undefined;
      },
      freeze: () => sleep(document, 'freeze', 'resume'),
      enterCache: () => sleep(window, 'pagehide', 'pageshow'),
      wake() {
        tab.state = 'running';
        if (wakeEvent) backlog.push(wakeEvent);
        wakeEvent = undefined;
        workOffBacklog();
      },
    };

    let wakeEvent;
    const dispatch = (target, type) => tab.run(() => target.dispatchEvent(new Event(type)));
    function sleep(target, type, wakeType) {
      dispatch(target, type);
      tab.state = 'stalled';
      wakeEvent = () => dispatch(target, wakeType);
    }
    function workOffBacklog() {
      if (tab.state !== 'running' || !backlog.length) return;
      schedule(() => {
        if (tab.state === 'running' && backlog.length) tab.run(backlog.shift());
        workOffBacklog();
      }, pipes.backlog);
    }

    const toLocks = (task) => schedule(() => tab.state !== 'gone' && task(), pipes.toLocks);
    const fromLocks = (task) => schedule(() => tab.task(task), pipes.fromLocks);
    const lockApi = {
      request: (name, { mode = 'exclusive', steal, signal }, callback) =>
        new Promise((resolve, reject) => {
          if (tab.refusesLocks) throw new DOMException('Access denied', 'SecurityError');
          if (steal && signal) throw new DOMException('No signal with steal', 'NotSupportedError');
          const abort = () => reject(new DOMException('Aborted', 'AbortError'));
          const release = () => toLocks(() => locks.drop((each) => each === request));
          const grant = () => signal?.aborted || Promise.resolve(callback()).then(resolve).then(release);
          const request = { name, mode, steal, owner: tab, grant: () => fromLocks(grant), rob: () => fromLocks(abort) };
          signal?.addEventListener('abort', () => [abort(), release()]);
          toLocks(() => locks.add(request));
        }),
      query: () =>
        new Promise((resolve) =>
          toLocks(() => {
            const held = locks.held().map(({ name, mode }) => ({ name, mode }));
            fromLocks(() => resolve({ held }));
          }),
        ),
    };

    class Channel extends EventTarget {
      owner = tab;
      isClosed = false;
      constructor(readonly name: string) {
        super();
        schedule(() => this.isClosed || tab.state === 'gone' || channels.add(this), pipes.toChannels);
      }
      postMessage(message) {
        if (this.isClosed) throw new DOMException('The channel is closed', 'InvalidStateError');
        const data = structuredClone(message);
        if (browser.loses(data)) return;
        schedule(() => {
          for (const other of channels) if (other !== this && other.name === this.name) other.deliver(data);
        }, pipes.toChannels);
      }
      deliver(data) {
        const dispatchMessage = () => this.isClosed || this.dispatchEvent(new MessageEvent('message', { data }));
        schedule(() => tab.task(dispatchMessage), pipes.fromChannels);
      }
      close() {
        this.isClosed = true;
        channels.delete(this);
      }
    }

    return tab;
  }

  return browser;
}

/** Runs a function with other globals. */
export function withGlobals<T>(globals: object, code: () => T): T {
  const before = Object.keys(globals).map((name) => [name, Object.getOwnPropertyDescriptor(globalThis, name)] as const);
  for (const [name, value] of Object.entries(globals)) {
    Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });
  }
  try {
    return code();
  } finally {
    for (const [name, descriptor] of before) {
      if (descriptor) Object.defineProperty(globalThis, name, descriptor);
      else delete globalThis[name];
    }
  }
}
