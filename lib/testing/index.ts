export { mockTransport, type MockTransport, type MockTransportOptions } from './mock-transport.js';
export { multipartBytes, type MultipartBytesOptions, type MultipartPart } from './multipart-bytes.js';
