// What an app's test does, whatever answers it.
import { createClient, httpTransport, toData, webSocketTransport } from 'rxgql';
import { firstValueFrom, toArray } from 'rxjs';
import { afterAll, beforeAll, expect, inject, it } from 'vitest';

/** Makes relative URLs lead to the tests' own server, and gives its origin. */
export function useServerAsBase() {
  const base = Object.assign(document.createElement('base'), { href: inject('origin') });
  beforeAll(() => document.head.append(base));
  afterAll(() => base.remove());
  return inject('origin');
}

export const dataOf = (results$) => firstValueFrom(results$.pipe(toData(), toArray()));

export function itWorksOverHttp(options) {
  const client = () => createClient({ transport: httpTransport({ url: '/graphql', ...options }) });

  it('runs a query', async () => {
    const document = 'query Greeting($name: String!) { greeting(name: $name) }';
    expect(await dataOf(client().query$(document, { variables: { name: 'Åse ⛵' } }))).toEqual([
      { greeting: 'Ahoy, Åse ⛵' },
    ]);
  });

  it('runs a mutation', async () => {
    const document = 'mutation Rename($name: String!) { rename(name: $name) }';
    expect(await dataOf(client().mutate$(document, { variables: { name: 'Tern' } }))).toEqual([{ rename: 'Tern' }]);
  });

  it("uploads the DOM's File", async () => {
    const file = new File([Uint8Array.of(0, 200, 13, 10)], 'chart.png', { type: 'image/png' });
    const document = 'mutation Upload($file: File!) { upload(file: $file) }';
    expect(await dataOf(client().mutate$(document, { variables: { file } }))).toEqual([
      { upload: 'chart.png image/png 0,200,13,10' },
    ]);
  });

  it('runs a subscription to its end', async () => {
    expect(await dataOf(client().subscribe$('subscription Tide { tide }'))).toEqual([{ tide: 1 }, { tide: 2 }]);
  });

  it('gets an event from a stream that stays open, and leaves it', async () => {
    expect(await firstValueFrom(client().subscribe$('subscription FirstTide { firstTide }'))).toEqual({
      data: { firstTide: 1 },
    });
  });
}

export function itWorksOverASocket(url, options) {
  it(`runs a subscription over a socket to ${url.replace(/:\d+/, '')}`, async () => {
    const transport = webSocketTransport({ url, closeDelay: 0, ...options });
    expect(await dataOf(createClient({ transport }).subscribe$('subscription Tide { tide }'))).toEqual([
      { tide: 1 },
      { tide: 2 },
    ]);
  });
}
