// Decides what to ask for after a server has rejected an introspection query.
import { GraphQLResultError, TransportServerError } from '../../errors/classes.js';
import type { Feature, Scope } from './queries.js';

/** The words by which a server rejects each feature, the newest feature first. */
const COMPLAINTS = new Map<Feature, RegExp>([
  ['oneOf', /isOneOf/],
  ['inputValueDeprecation', /includeDeprecated|isDeprecated|deprecationReason/],
  ['specifiedByUrl', /specifiedByURL/],
  ['schemaDescription', /\bdescription\b/],
  ['directiveIsRepeatable', /isRepeatable/],
]);

const TOO_DEEP = /depth|\bdeep|\bnest(ed|ing)/i;

/** As much as graphql-js asks for. */
export const FULL_SCOPE: Scope = { features: [...COMPLAINTS.keys()], wrappers: 9 };

/** Enough for `[Int!]!`. */
const COMMON_WRAPPERS = 3;

export type Rejection = GraphQLResultError | TransportServerError;

export const isRejection = (error: unknown): error is Rejection =>
  error instanceof GraphQLResultError || error instanceof TransportServerError;

/** Whether the server objects to the query itself, and not to the user or the moment. */
export const isAboutTheQuery = (error: unknown): boolean =>
  error instanceof GraphQLResultError || (error instanceof TransportServerError && error.status === 400);

/** The messages and codes of a rejection. */
function complaintOf({ errors, message }: Rejection): string {
  if (!errors?.length) return message;
  return errors.flatMap((error) => [error.message, error.extensions?.code]).join(' ');
}

/** For a server that masks its errors: without the newest feature, and when none is left, all again but shallower. */
function guess({ features, wrappers }: Scope, complaint: string): Scope | undefined {
  if (features.length) return { features: features.slice(1), wrappers };
  const isTurnedOff = /introspection/i.test(complaint);
  return wrappers > COMMON_WRAPPERS && !isTurnedOff ? { ...FULL_SCOPE, wrappers: COMMON_WRAPPERS } : undefined;
}

/** The next scope to try, or nothing if asking for less cannot help. */
export function narrow(scope: Scope, rejection: Rejection): Scope | undefined {
  const complaint = complaintOf(rejection);
  const features = scope.features.filter((feature) => !COMPLAINTS.get(feature)?.test(complaint));
  if (features.length < scope.features.length) return { ...scope, features };
  // One level at a time, since each level that the server allows may be needed.
  if (TOO_DEEP.test(complaint)) return scope.wrappers > 1 ? { features, wrappers: scope.wrappers - 1 } : undefined;
  return isAboutTheQuery(rejection) ? guess(scope, complaint) : undefined;
}
