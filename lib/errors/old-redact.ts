/** How much of a secret identifies it. A shorter one could be an ordinary word. */
const PREFIX = 8;

/**
 * Takes a request's query string and credentials out of a message, since a server's error page may echo them.
 * A secret is found by its start: the quoted page may have been cut short in the middle of it.
 */
export const redact = (message: string, url: string, headers?: Record<string, string>): string =>
  [...Object.entries(headers ?? {}), ...new URLSearchParams(url.split('?')[1])]
    .flatMap(([name, value]) => (/auth|cookie|key|secret|sig|token/i.test(name) ? value.split(/[\s;=,"]/) : []))
    .filter((secret) => secret.length >= PREFIX)
    .reduce((text, secret) => text.replaceAll(secret.slice(0, PREFIX), '\0'), message.replace(/\?[^\s=]+=/g, '?\0'))
    .replace(/\0[^\s"'<]*/g, '…');
