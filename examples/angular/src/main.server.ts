import { mergeApplicationConfig } from '@angular/core';
import { bootstrapApplication, type BootstrapContext } from '@angular/platform-browser';
import { provideServerRendering, RenderMode, withRoutes } from '@angular/ssr';
import { App } from './app/app';
import { config } from './app/config';

const providers = [
  provideServerRendering(
    withRoutes([
      { path: 'about', renderMode: RenderMode.Prerender },
      { path: '**', renderMode: RenderMode.Server },
    ]),
  ),
];

export default (context: BootstrapContext) =>
  bootstrapApplication(App, mergeApplicationConfig(config, { providers }), context);
