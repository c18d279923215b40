type Closable = { close(): unknown };

/**
 * Gives a function that has a server or transport closed after the current test, the latest first. It also takes a
 * promise of one, and returns what it was given. Call this at a file's top.
 */
export function closingAfterEach() {
  const open: (Closable | Promise<Closable>)[] = [];
  afterEach(async () => {
    for (const each of open.splice(0).reverse()) await (await each).close();
  });
  return <T extends Closable | Promise<Closable>>(each: T) => {
    open.push(each);
    return each;
  };
}
