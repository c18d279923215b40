import { Component } from '@angular/core';

/** This page is prerendered. */
@Component({
  selector: 'app-about',
  template: `
    <section class="panel about">
      <h2>Things to try</h2>
      <p>
        On the board, show later flights and drop the connection: the board keeps its rows, and reloads every page once
        it is back. The token expires every 30 seconds, and is renewed on the way.
      </p>
      <p>
        Under Flights, open one and go back: the list is there at once. Sign in and star it: the star shows before the
        server has answered, and goes again if the flight has departed.
      </p>
    </section>
  `,
})
export class About {}
