// First, since it loads Angular's compiler.
import { application } from '../angular/application.js';
import { provideHttpClient, withFetch } from '@angular/common/http';
import { createClient as createWsClient } from 'graphql-ws';
import {
  fromGraphQLWs,
  httpBatchTransport,
  httpTransport,
  sseTransport,
  webSocketTransport,
  type Transport,
} from 'rxgql';
import { actionCableTransport } from 'rxgql/actioncable';
import { httpClientTransport } from 'rxgql/angular';
import { apiKeyAuth, appSyncTransport } from 'rxgql/appsync';
import { phoenixTransport } from 'rxgql/phoenix';
import { localTransport } from 'rxgql/schema';
import { WebSocket } from 'ws';
import { singleConnectionSubject } from '../http/single-connection-server.js';
import { startActionCable } from '../servers/action-cable.js';
import { startLegacyWs } from '../servers/graphql-ws-legacy.js';
import { startGraphQLWs } from '../servers/graphql-ws.js';
import { startPhoenix } from '../servers/phoenix.js';
import { startRouter } from '../servers/router.js';
import { createSchema } from '../servers/schema.js';
import { tabSubjects } from '../tabs/subjects.js';

/** A transport and its server. Each server runs the shared schema. */
export interface Subject {
  readonly name: string;
  start(): Promise<{ stats; close(); sockets?: Set<unknown>; cut?(): void; dispose?(): void }>;
  connect(server): Transport;
  /** There is no link that could drop. */
  readonly isLocal?: boolean;
  /** Operations reach the server in the order in which they were sent, as they do over one connection. */
  readonly keepsOrder?: boolean;
  /** The protocol cannot say that a subscription is complete. */
  readonly neverCompletes?: boolean;
}

async function startLocal() {
  return { ...createSchema(), close: () => undefined };
}

async function startWithAngular() {
  const { run, close } = await application([provideHttpClient(withFetch())]);
  return { ...(await startRouter()), run, dispose: close };
}

const closeDelay = 0;

export const subjects: Subject[] = [
  { name: 'httpTransport, multipart', start: startRouter, connect: ({ url }) => httpTransport({ url }) },
  {
    name: 'httpTransport, server-sent events',
    start: startRouter,
    connect: ({ url }) => httpTransport({ url, accept: 'text/event-stream' }),
  },
  { name: 'sseTransport', start: startRouter, connect: ({ url }) => sseTransport({ url }) },
  { name: 'httpBatchTransport', start: startRouter, connect: ({ url }) => httpBatchTransport({ url }) },
  {
    name: 'webSocketTransport, graphql-transport-ws',
    start: startGraphQLWs,
    connect: ({ url }) => webSocketTransport({ url, closeDelay }),
    keepsOrder: true,
  },
  {
    name: 'webSocketTransport, legacy',
    start: startLegacyWs,
    connect: ({ url }) => webSocketTransport({ url, closeDelay }),
    keepsOrder: true,
  },
  {
    name: 'fromGraphQLWs',
    start: startGraphQLWs,
    connect: ({ url }) => fromGraphQLWs(createWsClient({ url, webSocketImpl: WebSocket, retryAttempts: 0 })),
    keepsOrder: true,
  },
  {
    name: 'phoenixTransport',
    start: startPhoenix,
    connect: ({ url }) => phoenixTransport({ url, closeDelay }),
    keepsOrder: true,
    neverCompletes: true,
  },
  {
    name: 'actionCableTransport',
    start: startActionCable,
    connect: ({ url }) => actionCableTransport({ url, closeDelay }),
    keepsOrder: true,
  },
  {
    name: 'appSyncTransport',
    start: () => startLegacyWs({ appSync: true }),
    connect: ({ httpUrl }) => appSyncTransport({ url: httpUrl, auth: apiKeyAuth('key'), closeDelay }),
  },
  {
    name: 'httpClientTransport',
    start: startWithAngular,
    connect: ({ url, run }) => run(() => httpClientTransport({ url })),
  },
  singleConnectionSubject,
  ...tabSubjects,
  // Last, since it cuts no connection: the resolvers that the others' tests leave sleeping end while it runs.
  { name: 'localTransport', start: startLocal, connect: ({ schema }) => localTransport({ schema }), isLocal: true },
];
