export { actionCableTransport, type ActionCableTransportOptions } from './action-cable-transport.js';
