import { setImmediate } from 'node:timers/promises';

// Loads zone.js for timers and promises, and leaves no patch on the classes that Jest's test files share.
const { Promise: sandboxPromise } = globalThis;
const nodePromise = setImmediate().constructor;
const originals = [nodePromise, sandboxPromise].map((each) => [each, each.prototype.then]);

for (const patch of ['EventTarget', 'on_property', 'XHR']) globalThis[`__Zone_disable_${patch}`] = true;
jest.requireActual('zone.js');

afterAll(() => {
  for (const [patched, then] of originals) {
    patched.prototype.then = then;
    delete patched.__zone_symbol__thenPatched;
  }
  globalThis.Promise = sandboxPromise;
});
