/** Why a connection failed. */
export interface Diagnosis {
  readonly reason: string;
  /** False if another attempt would fail in the same way. */
  readonly retryable: boolean;
  /** True if nothing can have reached the server. */
  readonly unsent?: boolean;
}

/** A browser tells next to nothing. A `ReferenceError` means that the platform has no `fetch` at all. */
export const diagnose = (error: unknown): Diagnosis => {
  const { name, message = '' } = Object(error) as Partial<Error>;
  return { reason: message, retryable: name !== 'ReferenceError' };
};
