/** Gives a function that waits for a server to start, and closes it after the current test. Call it at a file's top. */
export function closingAfterEach() {
  const open = [];
  afterEach(() => Promise.all(open.splice(0).map((server) => server.close())));
  return async <T extends { close: () => unknown }>(starting: Promise<T>) => {
    const server = await starting;
    open.push(server);
    return server;
  };
}
