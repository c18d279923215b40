// What a server render writes into the page for the browser.
import { inject, InjectionToken, makeStateKey, type StateKey } from '@angular/core';
import type { GraphQLRequest, Middleware } from '../../core/request.js';
import { isObject, type GraphQLResult } from '../../core/result.js';
import { encodeText } from '../../core/text-codec.js';
import { isPlain } from '../../core/variables.js';

/** The result that one reader of a query had. */
export interface Answer {
  /** As text, so that each reader gets objects of its own. */
  readonly json: string;
  /** Set for a live query that had not ended, and so must go on in the browser. */
  readonly isOpen?: true;
}

export interface Transfer {
  /** By `queryKey`, in the order in which they were asked for. */
  readonly answers: Record<string, Answer[]>;
  /** The `documentKey` of each subscription whose `onStart` was called. */
  readonly started: string[];
}

/** The middleware that goes before the user's, and that which goes after it. */
export interface Layers {
  readonly outer: Middleware;
  readonly inner: Middleware;
}

const CLIENTS = /* @__PURE__ */ new InjectionToken('rxgql hydrating clients', { factory: () => ({ count: 0 }) });

/** Two clients may send one document to two servers, so each has a key of its own, in the order of their creation. */
export const nextStateKey = (): StateKey<Transfer> => makeStateKey(`rxgql-${inject(CLIENTS).count++}`);

/** JSON has no big integers, which a custom `json` may make. Each is written as an object with this one key. */
const BIG_INTEGER = '$bigint';

/** JSON, or nothing if a value cannot be written faithfully. `adapt` sees each plain object. */
function toJson(root: unknown, mayUseToJson: boolean, adapt: (object: object) => object): string | undefined {
  function replace(this: Record<string, unknown>, key: string, converted: unknown): unknown {
    const value = mayUseToJson ? converted : this[key];
    if (typeof value === 'bigint') return { [BIG_INTEGER]: String(value) };
    if (!isObject(value)) return value;
    if (!isPlain(value) || BIG_INTEGER in value) throw new TypeError('Not plain data');
    return adapt(value);
  }
  try {
    return JSON.stringify(root, replace);
  } catch {
    // The browser then runs the query itself.
    return undefined;
  }
}

/** Nothing, if the result holds an instance of a class, which the browser could not restore. */
export const encodeResult = (result: GraphQLResult): string | undefined => toJson(result, false, (object) => object);

export const decodeResult = (json: string): GraphQLResult =>
  JSON.parse(json, (_, value: unknown) =>
    isObject(value) && BIG_INTEGER in value ? BigInt(value[BIG_INTEGER] as string) : value,
  ) as GraphQLResult;

const FNV_OFFSET = 0x6c62272e07bb014262b821756295c58dn;
const FNV_PRIME = 0x1000000000000000000013bn;

/** 128-bit FNV-1a. Keys are hashed, since documents are long and variables may hold a secret. Web Crypto is async. */
function hashOf(text: string): string {
  let hash = FNV_OFFSET;
  for (const byte of encodeText(text)) hash = BigInt.asUintN(128, (hash ^ BigInt(byte)) * FNV_PRIME);
  return hash.toString(36);
}

const withSortedKeys = (object: object): object =>
  Object.fromEntries(Object.entries(object).sort(([a], [b]) => (a < b ? -1 : 1)));

/** A subscription's variables are left out, since they often hold the time, which differs in the browser. */
export const documentKey = ({ query, operationName = '' }: GraphQLRequest): string =>
  hashOf(`${operationName} ${query}`);

/**
 * The user is part of the key, so an answer is found only by the user that it was rendered for. Nothing, for a request
 * that is not handed over: not a query, opted out, or with variables such as a file.
 */
export function queryKey({
  kind,
  hydrate,
  query,
  operationName,
  variables = {},
  owner,
}: GraphQLRequest): string | undefined {
  if (kind !== 'query' || hydrate === false) return undefined;
  const json = toJson([...(owner ? [owner.id] : []), query, operationName, variables], true, withSortedKeys);
  return json && hashOf(json);
}

/**
 * The request as the transport gets it. `httpClientTransport` then keeps it out of Angular's own transfer cache, which
 * would write a result twice, and serve it more than once.
 */
export const handled = (request: GraphQLRequest): GraphQLRequest => ({ ...request, hydrate: false });
