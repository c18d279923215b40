import { createServer, request } from 'node:http';
import { connect } from 'node:net';
import { listen } from './listen.js';

/**
 * An HTTP proxy that leads to one loopback port, whatever it is asked for. It tunnels and it forwards. With a `login`
 * it refuses any other with 407. `seen` lists what it let through, as in "CONNECT 127.0.0.1:4000".
 */
export async function startProxy(port: number, login?: string) {
  const seen: string[] = [];
  const admits = ({ method, url, headers }) =>
    (!login || headers['proxy-authorization'] === `Basic ${btoa(login)}`) && seen.push(`${method} ${url}`);

  const server = createServer((incoming, response) => {
    if (!admits(incoming)) return void response.writeHead(407).end();
    const { method, url, headers } = incoming;
    const { pathname, search } = new URL(url);
    const upstream = request({ host: '127.0.0.1', port, path: pathname + search, method, headers, agent: false });
    upstream.on('response', (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)));
    incoming.pipe(upstream).on('error', () => response.destroy());
    response.on('close', () => upstream.destroy());
  });

  server.on('connect', (incoming, socket) => {
    if (!admits(incoming)) return void socket.end('HTTP/1.1 407 No\r\n\r\n');
    const upstream = connect(port, '127.0.0.1', () => socket.write('HTTP/1.1 200 OK\r\n\r\n'));
    socket.pipe(upstream).pipe(socket);
    socket.on('error', () => undefined).on('close', () => upstream.destroy());
    upstream.on('error', () => socket.destroy());
  });

  // Like many real proxies, it passes a WebSocket only through a tunnel.
  server.on('upgrade', (_, socket) => socket.end('HTTP/1.1 400 Use CONNECT\r\n\r\n'));

  const listening = await listen(server);
  return { ...listening, url: `http://127.0.0.1:${listening.port}`, seen };
}
