// The types of `#page`, which knows what a browser page does to requests. Outside a browser it has nothing to add.

/** One HTTP request, as the page that limits its connections sees it. */
export interface PageRequest {
  /** The response's headers have come. */
  readonly onResponse: () => void;
  /** The request has completed, failed or been cancelled. */
  readonly onEnd: () => void;
  /** What is holding the request back, with the remedies, if that is known. A timeout's message names it. */
  readonly obstacle: () => string | undefined;
}
