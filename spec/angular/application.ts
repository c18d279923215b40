// Angular's packages need the compiler at run time, so a test imports this file before them.
import '@angular/compiler';
import { enableProdMode, provideZonelessChangeDetection, runInInjectionContext } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { platformServer, provideServerRendering } from '@angular/platform-server';
import { injectGraphQL } from 'rxgql/angular';

enableProdMode();

/** Starts an application with no component, zoneless unless `changeDetection` says otherwise. */
export async function application(providers, changeDetection = provideZonelessChangeDetection()) {
  const platformRef = platformServer();
  const ref = await createApplication(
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
