// Angular's packages need the compiler at run time, so a test imports this file before them.
import '@angular/compiler';
import * as core from '@angular/core';
import { Component, enableProdMode, runInInjectionContext, VERSION } from '@angular/core';
import { bootstrapApplication, createApplication } from '@angular/platform-browser';
import { INITIAL_CONFIG, platformServer, provideServerRendering } from '@angular/platform-server';
import { injectGraphQL } from 'rxgql/angular';

enableProdMode();

const { ANGULAR_VERSION = VERSION.major } = process.env;
if (VERSION.major !== ANGULAR_VERSION) throw new Error(`Loaded Angular ${VERSION.full}, not ${ANGULAR_VERSION}`);

/** Angular 19 has it under another name. */
export const zoneless = core.provideZonelessChangeDetection ?? core.provideExperimentalZonelessChangeDetection;

/** Before Angular 21, `createApplication` cannot take a server's platform. */
async function createThroughBootstrap(config, context) {
  const ref = await bootstrapApplication(Component({ selector: 'test-root', template: '' })(class {}), config, context);
  ref.components[0].destroy();
  return ref;
}

/** Starts an application with no component, zoneless unless `changeDetection` says otherwise. */
export async function application(providers, changeDetection = zoneless()) {
  const platformRef = platformServer([{ provide: INITIAL_CONFIG, useValue: { document: '<test-root></test-root>' } }]);
  const ref = await (Number(VERSION.major) < 21 ? createThroughBootstrap : createApplication)(
    { providers: [changeDetection, provideServerRendering(), ...providers] },
    { platformRef },
  );
  const run = (action) => runInInjectionContext(ref.injector, action);
  let stable = false;
  ref.isStable.subscribe((value) => (stable = value));
  await ref.whenStable();
  return {
    ref,
    run,
    get: (token) => ref.injector.get(token),
    client: () => run(injectGraphQL),
    isStable: () => stable,
    close: () => platformRef.destroyed || platformRef.destroy(),
  };
}
