#!/usr/bin/env node
import { main } from './main.js';

/** How long sockets get for their closing handshake. A server that does not answer must not keep the process alive. */
const GRACE = 500;

// Once only, so that a second Ctrl-C ends the process even if no one reads its output.
const interrupt = new AbortController();
process.once('SIGINT', () => interrupt.abort());

const { argv, stdout, stderr, env } = process;
void main(argv.slice(2), { stdin: () => process.stdin, stdout, stderr, env, signal: interrupt.signal }).then((code) => {
  process.exitCode = code;
  setTimeout(() => process.exit(), GRACE).unref();
});
