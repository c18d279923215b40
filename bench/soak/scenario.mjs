// Runs one scenario, in a process whose heap and handles are the client's alone. run.mjs starts it.
import { startBackend } from './backend.mjs';
import { crowd } from './crowd.mjs';
import { faults } from './faults.mjs';
import { growth } from './growth.mjs';
import { PROTOCOLS } from './protocols.mjs';

const [name, settings] = process.argv.slice(2);
const [scenario, protocol] = name.split('/');

// The faults' deadlines are short, and so the heartbeats have to be quick.
const backend = await startBackend({ ...PROTOCOLS[protocol].server, ...(scenario === 'faults' && { heartbeat: 50 }) });
const lines = await { faults, crowd, growth }[scenario](protocol, backend, JSON.parse(settings));
console.log(lines.join('\n'));
backend.close();
