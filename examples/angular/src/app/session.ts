import { PlatformLocation } from '@angular/common';
import { HttpClient } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { firstValueFrom } from 'rxjs';

/** The visitor's token, and the transport that they chose. It stands for your own sign-in service. */
@Injectable({ providedIn: 'root' })
export class Session {
  private readonly token$ = inject(HttpClient).post('/token', null, { responseType: 'text' });
  private token?: string;

  readonly usesSocket = new URLSearchParams(inject(PlatformLocation).search).get('transport') === 'websocket';
  readonly refresh = async () => (this.token = await firstValueFrom(this.token$));
  readonly credentials = async () => ({ authorization: `Bearer ${this.token ?? (await this.refresh())}` });
}
