/** Returns a function that has a server or transport closed after the current test, the latest first. */
export function closeAfterEach() {
  const owned: { close(): unknown }[] = [];
  afterEach(async () => {
    for (const each of owned.splice(0).reverse()) await each.close();
  });
  return <T extends { close(): unknown }>(each: T) => {
    owned.push(each);
    return each;
  };
}
