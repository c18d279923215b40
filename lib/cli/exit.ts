import { GraphQLResultError, TransportError } from '../errors/classes.js';

export const EXIT = {
  success: 0,
  graphQL: 1,
  outOfDate: 1,
  usage: 2,
  transport: 3,
  other: 4,
  interrupted: 130,
} as const;

/** A mistake in the arguments, or in a file that they name. */
export class UsageError extends Error {
  override name = 'UsageError';
}

export const exitCodeOf = (error: unknown): number => {
  if (error instanceof UsageError) return EXIT.usage;
  if (error instanceof GraphQLResultError) return EXIT.graphQL;
  return error instanceof TransportError ? EXIT.transport : EXIT.other;
};

export const messageOf = (error: unknown): string => (Object(error) as Partial<Error>).message ?? String(error);

/** Runs a step that only the user's input can make fail. */
export function asUsage<T>(step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}
