import { AngularNodeAppEngine, createNodeRequestHandler, writeResponseToNodeResponse } from '@angular/ssr/node';

const engine = new AngularNodeAppEngine();

export const reqHandler = createNodeRequestHandler(async (request, response) => {
  const page = await engine.handle(request).catch((error: unknown) => {
    console.error(error);
    return new Response('The page could not be rendered', { status: 500 });
  });
  await writeResponseToNodeResponse(page ?? new Response('Not found', { status: 404 }), response);
});
