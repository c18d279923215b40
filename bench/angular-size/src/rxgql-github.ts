// The same client with the module of GitHub's schema, which has no subscriptions.
import { Component } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { bootstrapApplication } from '@angular/platform-browser';
import { retryWithBackoff, toData } from 'rxgql';
import { injectGraphQL } from 'rxgql/angular';
import { dslGql, dslQuery, dslVariables } from 'rxgql/dsl';
import { ds } from '../.tmp/github.js';
import { provideRxgql } from './provide-rxgql.js';

const vars = dslVariables('login');
const USER = dslGql(dslQuery(ds.Query.user({ login: vars.login }).select(ds.User.name)));

@Component({ selector: 'app-root', template: '{{ query()?.user?.name }}' })
class App {
  private readonly client = injectGraphQL();
  protected readonly query = toSignal(
    this.client.query$(USER, { variables: { login: 'octocat' } }).pipe(retryWithBackoff(), toData()),
  );
}

void bootstrapApplication(App, { providers: [provideRxgql()] });
