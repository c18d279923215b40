import type { Resource, Signal } from '@angular/core';
import type { TypedDocumentNode } from '@graphql-typed-document-node/core';
import { of, type Observable } from 'rxjs';
import { liveState, toData, withTokenRefresh, type Client, type State, type TokenRefreshOptions } from 'rxgql';
import { graphqlResource } from 'rxgql/angular';
import { queryStore } from 'rxgql/store';

type Equal<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function typeOf<Actual>(value: Actual): {
  is<Expected>(..._: Equal<Actual, Expected> extends true ? [] : [never]): void;
};

type User = { user: { name: string } };
declare const USER: TypedDocumentNode<User, { id: string }>;
declare const ME: TypedDocumentNode<User, Record<string, never>>;
declare const client: Client;
const store = queryStore(client);

typeOf(store.watch$(USER, { variables: { id: '1' }, tags: ['users'] })).is<Observable<State<User>>>();
typeOf(store.watch$(ME)).is<Observable<State<User>>>();
// @ts-expect-error The variables are required.
store.watch$(USER);
// @ts-expect-error The id is a string.
store.watch$(USER, { variables: { id: 1 } });

store.update(USER, ({ user }, { id }) => ({ user: { name: user.name + id } }));
// @ts-expect-error An update returns the whole data.
store.update(USER, ({ user }) => user);
store.update<User>('users', ({ user }) => ({ user }));
typeOf(
  of(1).pipe(
    store.invalidates(USER, 'users'),
    store.optimistic(ME, (data) => data),
  ),
).is<Observable<number>>();
typeOf(store.follow$((options) => client.subscribe$(ME, options).pipe(toData()), USER)).is<Observable<State<User>>>();

typeOf(liveState({ load: () => of(1), reload$: of(true) })).is<Observable<State<number>>>();

const user = graphqlResource(USER, () => ({ variables: { id: '1' } }), { keepPrevious: true });
typeOf(user.value).is<Signal<User | undefined>>();
if (user.hasValue()) typeOf(user.value().user.name).is<string>();
export const asResource: Resource<User | undefined> = user;
graphqlResource(ME);
graphqlResource(USER, () => undefined);
// @ts-expect-error The variables are required.
graphqlResource(USER, () => ({}));

withTokenRefresh(async () => 'token', { onToken: (token) => typeOf(token).is<string>() });
withTokenRefresh(() => of(1), { onToken: (token) => typeOf(token).is<number>() });
withTokenRefresh(of('token'), { onToken: (token) => typeOf(token).is<string>() });
withTokenRefresh(of('token'), {} as TokenRefreshOptions);
