// A query over HTTP and a subscription over a socket, both with retry, written with the DSL.
import { Component } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { bootstrapApplication } from '@angular/platform-browser';
import { retryWithBackoff, toData } from 'rxgql';
import { injectGraphQL } from 'rxgql/angular';
import { dslGql, dslQuery, dslSubscription, dslVariables } from 'rxgql/dsl';
import { ds } from '../.tmp/star-wars.js';
import { provideRxgql } from './provide-rxgql.js';

const vars = dslVariables('episode');
const HERO = dslGql(dslQuery(ds.Query.hero({ episode: vars.episode }).select(ds.Character.name)));
const REVIEWS = dslGql(dslSubscription(ds.Subscription.reviewAdded.select(ds.Review.stars)));

@Component({ selector: 'app-root', template: '{{ query()?.hero?.name }}: {{ event()?.reviewAdded?.stars }}' })
class App {
  private readonly client = injectGraphQL();
  protected readonly query = toSignal(
    this.client.query$(HERO, { variables: { episode: 'JEDI' } }).pipe(retryWithBackoff(), toData()),
  );
  protected readonly event = toSignal(this.client.subscribe$(REVIEWS).pipe(retryWithBackoff(), toData()));
}

void bootstrapApplication(App, { providers: [provideRxgql()] });
