import { isPlatformBrowser, PlatformLocation } from '@angular/common';
import { HttpClient } from '@angular/common/http';
import { inject, Injectable, PLATFORM_ID, REQUEST, signal } from '@angular/core';
import { defer, map, of, shareReplay } from 'rxjs';

/** A browser has the cookie in its document, and a server render in its request. A prerender has none. */
function userInCookie() {
  const cookie = isPlatformBrowser(inject(PLATFORM_ID)) ? document.cookie : inject(REQUEST)?.headers.get('cookie');
  return /(?:^|; )user=(\w+)/.exec(cookie ?? '')?.[1] ?? null;
}

/** The visitor, their token, and the transport that they chose. It stands for your own sign-in service. */
@Injectable({ providedIn: 'root' })
export class Session {
  private readonly http = inject(HttpClient);

  readonly usesSocket = new URLSearchParams(inject(PlatformLocation).search).get('transport') === 'websocket';
  readonly user = signal(userInCookie());
  readonly newToken$ = defer(() => this.http.post('/token', this.user(), { responseType: 'text' }));
  private token$ = this.newToken$.pipe(shareReplay(1));

  readonly credentials = () => this.token$.pipe(map((token) => ({ authorization: `Bearer ${token}` })));
  readonly onToken = (token: string) => (this.token$ = of(token));

  /** `null` signs out. The token and the user change together. */
  signIn(user: string | null) {
    document.cookie = `user=${user ?? ''}; path=/; samesite=strict`;
    this.token$ = this.newToken$.pipe(shareReplay(1));
    this.user.set(user);
  }
}
