import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { listen } from './listen.js';

export interface Script {
  status?: number;
  headers?: Record<string, string | string[]>;
  /** Flushed one by one. */
  writes?: (string | Uint8Array | { base64: string })[];
  then?: string;
}

export const json = (body: unknown, status = 200): Script => ({
  status,
  headers: { 'content-type': 'application/json' },
  writes: [JSON.stringify(body)],
});

async function play(response: ServerResponse, { status = 200, headers, writes = [], then = 'end' }: Script) {
  if (then === 'ignore') return;
  response.writeHead(status, headers).flushHeaders();
  for (const write of writes) {
    response.write(typeof write === 'object' && 'base64' in write ? Buffer.from(write.base64, 'base64') : write);
    await sleep(2);
  }
  if (then === 'end') response.end();
  // A reset can discard what the client has not read yet, so the client gets time to read.
  if (then === 'reset') await sleep(200).then(() => response.socket?.resetAndDestroy());
}

/** A server that plays a script, and `then` will `end`, `hold` or `reset` the response, or `ignore` the request. */
export async function startScripted(script: Script | ((request) => Script)) {
  const requests = [];
  const handle = async (incoming: IncomingMessage, response: ServerResponse) => {
    const { method, url, headers } = incoming;
    const request = { method, url, headers, body: await text(incoming), closed: false };
    requests.push(request);
    response.on('close', () => (request.closed = true));
    await play(response, typeof script === 'function' ? script(request) : script);
  };
  const server = await listen(createServer((...args) => void handle(...args).catch(() => args[1].destroy())));
  return { ...server, requests };
}
