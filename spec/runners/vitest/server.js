// Yoga and graphql-ws, in Vitest's main process, where no DOM has replaced the globals.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { useServer } from 'graphql-ws/use/ws';
import { createSchema, createYoga } from 'graphql-yoga';
import { WebSocketServer } from 'ws';

const schema = createSchema({
  typeDefs: `
    scalar File
    type Query { greeting(name: String!): String!, boat: String }
    type Mutation { rename(name: String!): String!, upload(file: File!): String! }
    type Subscription { tide: Int!, firstTide: Int! }`,
  resolvers: {
    Query: {
      greeting: (_, { name }) => `Ahoy, ${name}`,
      boat: (_root, _args, { upgradeHeaders }) => upgradeHeaders['x-boat'],
    },
    Mutation: {
      rename: (_, { name }) => name,
      upload: async (_, { file }) => `${file.name} ${file.type} ${new Uint8Array(await file.arrayBuffer()).join()}`,
    },
    Subscription: {
      tide: {
        async *subscribe() {
          yield* [{ tide: 1 }, { tide: 2 }];
        },
      },
      firstTide: {
        async *subscribe() {
          yield { firstTide: 1 };
          await new Promise(() => {});
        },
      },
    },
  },
});

export default async function setup({ provide }) {
  const server = createServer(createYoga({ schema, logging: false }));
  const sockets = new WebSocketServer({ server, path: '/graphql' });
  useServer({ schema, context: ({ extra }) => ({ upgradeHeaders: extra.request.headers }) }, sockets);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  provide('origin', `http://127.0.0.1:${server.address().port}`);

  return () => {
    for (const socket of sockets.clients) socket.terminate();
    server.close();
    server.closeAllConnections();
  };
}
