/** The payloads of a list that is streamed one item at a time, in the format with ids. */
export const payloadsOf = (count) => [
  { data: { items: [] }, pending: [{ id: '0', path: ['items'] }], hasNext: true },
  ...Array.from({ length: count }, (_, id) => ({ incremental: [{ id: '0', items: [{ id }] }], hasNext: true })),
  { completed: [{ id: '0' }], hasNext: false },
];

/** The writes of a multipart body with the default boundary. */
export const multipartOf = (payloads) => [
  '\r\n---',
  ...payloads.map((payload) => `\r\ncontent-type: application/json\r\n\r\n${JSON.stringify(payload)}\r\n---`),
  '--\r\n',
];
