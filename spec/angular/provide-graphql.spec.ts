import { application } from './application.js';
import { createEnvironmentInjector, DestroyRef, effect, inject, InjectionToken, signal } from '@angular/core';
import { runInInjectionContext } from '@angular/core';
import { rxResource, toSignal } from '@angular/core/rxjs-interop';
import { toData, TransportClosedError, webSocketTransport } from 'rxgql';
import { injectGraphQL, provideGraphQL } from 'rxgql/angular';
import { mockTransport } from 'rxgql/testing';
import { NEVER, of, Subject } from 'rxjs';
import { startGraphQLWs } from '../servers/graphql-ws.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe, until } from '../support/observe.js';

const started = closingAfterEach();
const answering = (respond) => started(application([provideGraphQL(() => ({ transport: mockTransport(respond) }))]));

describe('provideGraphQL', () => {
  it('runs its factory once, in an injection context, and keeps its middleware', async () => {
    const NAME = new InjectionToken('name');
    const factory = jest.fn(() => {
      const variables = { name: inject(NAME) };
      const middleware = [(next) => (request) => next({ ...request, variables })];
      return { transport: mockTransport((request) => of({ data: request.variables })), middleware };
    });
    const app = await started(application([{ provide: NAME, useValue: 'Ada' }, provideGraphQL(factory)]));
    expect(app.client()).toBe(app.client());
    expect((await collect(app.client().query$('{ name }'))).values).toEqual([{ data: { name: 'Ada' } }]);
    expect(factory).toHaveBeenCalledTimes(1);
  });

  it('says what is missing', async () => {
    expect(() => provideGraphQL({ transport: () => NEVER })).toThrow('takes a function');
    expect(injectGraphQL).toThrow('NG0203');
    expect((await started(application([]))).client).toThrow('add provideGraphQL');
    expect((await started(application([provideGraphQL(() => ({}))]))).client).toThrow('needs a transport');
  });

  it("ends a child injector's operations with it, on the server too, and leaves its parent's", async () => {
    const server = await started(startGraphQLWs());
    const app = await answering(() => NEVER);
    const factory = () => {
      const transport = webSocketTransport({ url: server.url });
      inject(DestroyRef).onDestroy(transport.close);
      return { transport };
    };
    const child = createEnvironmentInjector([provideGraphQL(factory)], app.ref.injector);
    const ticks$ = runInInjectionContext(child, injectGraphQL).subscribe$('subscription { tick(hold: true) { id } }');
    const [own, parents] = [observe(ticks$), observe(app.client().subscribe$('subscription { n }'))];
    await until(() => own.values.length === 3);

    child.destroy();
    expect([own.completed, parents.completed]).toEqual([true, false]);
    await until(() => server.stats.running === 0 && server.sockets.size === 0);
    expect((await collect(ticks$)).error).toBeInstanceOf(TransportClosedError);
  });

  it('feeds toSignal and rxResource, which cancels the query for outdated parameters', async () => {
    const answers = [new Subject(), new Subject(), new Subject()];
    const app = await answering(({ variables }) => answers[variables.id]);
    const run$ = (doc, id) => app.client().query$(doc, { variables: { id } }).pipe(toData());
    const id = signal(1);
    const event = app.run(() => toSignal(run$('subscription { n }', 0)));
    // Angular 19 calls these two `request` and `loader`.
    const stream = ({ request, params = request }) => run$('{ n }', params);
    const options = { params: id, request: id, stream, loader: stream };
    const resource = app.run(() => rxResource(options));

    await until(() => answers[1].observed);
    id.set(2);
    await until(() => answers[2].observed && !answers[1].observed);
    answers[0].next({ data: { n: 0 } });
    answers[2].next({ data: { n: 2 } });
    await app.ref.whenStable();
    expect([event(), resource.value()]).toEqual([{ n: 0 }, { n: 2 }]);
  });

  it('does not make an effect depend on a signal that the transport reads', async () => {
    const token = signal('first');
    const sent = [];
    const app = await answering(() => (sent.push(token()), of({ data: {} })));
    app.run(() => effect(() => app.client().mutate$('mutation { n }').subscribe()));
    await app.ref.whenStable();
    token.set('second');
    await app.ref.whenStable();
    expect(sent).toEqual(['first']);
  });
});
