// What the mocks answer, which is what server.js does.
import { Buffer } from 'node:buffer';

const next = (data) => `event: next\ndata: ${JSON.stringify({ data })}\n\n`;

function eventStream(text, staysOpen) {
  const start = (controller) => {
    controller.enqueue(new TextEncoder().encode(text));
    if (!staysOpen) controller.close();
  };
  return new Response(new ReadableStream({ start }), { headers: { 'content-type': 'text/event-stream' } });
}

/** `request.formData()` does not serve: under jsdom, Node's parser refuses the DOM's `File` that it makes itself. */
async function describeUpload(request) {
  const body = Buffer.from(await request.arrayBuffer()).toString('latin1');
  const [, name, type, content] = /filename="(.*)"\r\nContent-Type: (.*)\r\n\r\n([^]*)\r\n--/.exec(body);
  return `${name} ${type} ${Buffer.from(content, 'latin1').join()}`;
}

export async function answer(request) {
  if (request.headers.get('content-type').startsWith('multipart/form-data')) {
    return Response.json({ data: { upload: await describeUpload(request) } });
  }
  const { query, variables } = await request.json();
  if (query.includes('greeting')) return Response.json({ data: { greeting: `Ahoy, ${variables.name}` } });
  if (query.includes('rename')) return Response.json({ data: { rename: variables.name } });
  if (query.includes('firstTide')) return eventStream(next({ firstTide: 1 }), true);
  return eventStream(`${next({ tide: 1 })}${next({ tide: 2 })}event: complete\ndata:\n\n`);
}
