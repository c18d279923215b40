/** A socket whose server is the test. Like a frozen one, it never answers `close()`. */
export class FakeSocket {
  protocol = '';
  readyState = 0;
  onopen = null;
  onmessage = null;
  onerror = null;
  onclose = null;
  sent = [];
  abandoned = false;

  constructor(
    readonly url: string,
    readonly protocols: string[],
    readonly hooks: { onSend?(message): void; onClose?(): void } = {},
  ) {}

  send(text: string) {
    if (this.readyState !== 1) throw new Error(`Sent in state ${this.readyState}: ${text}`);
    this.sent.push(JSON.parse(text));
    this.hooks.onSend?.(JSON.parse(text));
  }

  close() {
    this.abandoned = true;
    this.readyState = Math.max(this.readyState, 2);
    this.hooks.onClose?.();
  }

  open(protocol = this.protocols[0] ?? '') {
    Object.assign(this, { protocol, readyState: Math.max(this.readyState, 1) });
    this.onopen?.({});
    return this;
  }

  /** Text is passed as it is, and anything else as JSON. */
  receive(...messages: unknown[]) {
    for (const each of messages) this.onmessage?.({ data: typeof each === 'string' ? each : JSON.stringify(each) });
    return this;
  }

  drop(code = 1006, reason = '') {
    this.readyState = 3;
    if (code === 1006) this.onerror?.({});
    this.onclose?.({ code, reason });
  }
}

/** A `webSocket` option that records its sockets. `next()` waits out the tick, and gives the latest. */
export function fakeSockets() {
  const sockets: FakeSocket[] = [];
  const webSocket = (url: string, protocols: string[]) => sockets[sockets.push(new FakeSocket(url, protocols)) - 1];
  const next = async () => {
    await new Promise(setImmediate);
    return sockets.at(-1)!;
  };
  return { sockets, webSocket, next };
}
