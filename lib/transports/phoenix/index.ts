export { phoenixTransport, type PhoenixTransportOptions } from './phoenix-transport.js';
