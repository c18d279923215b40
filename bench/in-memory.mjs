// Responses that come from memory, so that a benchmark measures the client alone.

/** Never contacted: every contestant is handed its response. */
export const url = 'http://127.0.0.1/graphql';

export const CHUNK_SIZE = 16_384;
export const SUBSCRIPTION = 'subscription { tick { id symbol price text } }';

export const encode = (text) => new TextEncoder().encode(text);

export const tickOf = (id, text = 'ok') => ({ data: { tick: { id, symbol: 'ACME', price: id / 8, text } } });

export function inChunks(text) {
  const bytes = encode(text);
  const count = Math.ceil(bytes.length / CHUNK_SIZE);
  return Array.from({ length: count }, (_, index) => bytes.subarray(index * CHUNK_SIZE, (index + 1) * CHUNK_SIZE));
}

/** A `fetch` whose body gives one chunk for each read. */
export const respond = (contentType, chunks) => async () => {
  const iterator = chunks[Symbol.iterator]();
  const pull = (controller) => {
    const { done, value } = iterator.next();
    if (done) controller.close();
    else controller.enqueue(value);
  };
  return new Response(new ReadableStream({ pull }), { headers: { 'content-type': contentType } });
};

/** The least that any reader must do: read and decode the chunks, and parse JSON that is already cut out. */
export async function floor(fetch, texts) {
  const reader = (await fetch()).body.getReader();
  const decoder = new TextDecoder();
  for (let step = await reader.read(); !step.done; step = await reader.read()) decoder.decode(step.value);
  for (const text of texts) JSON.parse(text);
}

/** Makes a contestant of a reader, which fails unless it sees the ticks 1 to `count` in order. */
export const readingTicks = (name, read, fetch, count) => async () => {
  let last = 0;
  await read(fetch, (result) => {
    // urql repeats its last result at the end. A gap, in any reader, stops the count.
    if (result.data?.tick.id === last + 1) last++;
  });
  if (last !== count) throw new Error(`${name} lost events`);
};
