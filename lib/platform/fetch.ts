/** The part of `fetch` that the transports use. */
export type Fetch = (url: string, init: RequestInit) => Promise<Response>;
