// What the other apps are compared with: the same component, without a GraphQL client.
import { Component } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { bootstrapApplication } from '@angular/platform-browser';
import { of } from 'rxjs';

@Component({ selector: 'app-root', template: '{{ hero()?.name }}: {{ review()?.stars }}' })
class App {
  protected readonly hero = toSignal(of({ name: 'Luke' }));
  protected readonly review = toSignal(of({ stars: 5 }));
}

void bootstrapApplication(App);
