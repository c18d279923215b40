import { simulateBrowser } from './simulated-browser.js';

/**
 * A simulated browser in virtual time, in which the timers of a stalled tab stand still too. RxJS's timers all go through
 * `setInterval`. Call `restore` when done.
 */
export function browserInVirtualTime(latency: () => number = () => 1) {
  let time = 0;
  const queue: { at: number; task: () => void }[] = [];
  const busyUntil = new WeakMap<object, number>();

  function at(when: number, task: () => void) {
    queue.splice(queue.findLastIndex((entry) => entry.at <= when) + 1, 0, { at: when, task });
  }

  const browser = simulateBrowser((task, pipe) => {
    busyUntil.set(pipe, Math.max(time + latency(), busyUntil.get(pipe) ?? 0));
    at(busyUntil.get(pipe), task);
  });

  const timers = new Set<{ owner }>();
  function setInterval(callback, delay) {
    const timer = { owner: browser.current };
    const fire = () => {
      if (!timers.has(timer)) return;
      arm();
      callback();
    };
    const arm = () => at(time + Math.max(delay, 0), () => timer.owner.task(fire));
    timers.add(timer);
    arm();
    return timer;
  }

  const real = { setInterval: globalThis.setInterval, clearInterval: globalThis.clearInterval };
  const realNow = Date.now;
  Object.assign(globalThis, { setInterval, clearInterval: (timer) => timers.delete(timer) });
  Date.now = () => time;

  const settlePromises = () => new Promise((resolve) => process.nextTick(resolve));

  return Object.assign(browser, {
    after: (delay: number, task: () => void) => at(time + delay, task),
    timerCount: () => [...timers].filter(({ owner }) => owner.state !== 'gone').length,
    async advance(duration: number) {
      const end = time + duration;
      await Promise.resolve().then(settlePromises);
      for (let steps = 0; queue[0]?.at <= end; steps++) {
        if (steps > 1_000_000) throw new Error('The tabs are in a busy loop');
        const next = queue.shift();
        time = next.at;
        next.task();
        await settlePromises();
      }
      time = end;
    },
    restore() {
      Object.assign(globalThis, real);
      Date.now = realNow;
    },
  });
}
