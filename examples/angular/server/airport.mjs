import { randomInt } from 'node:crypto';
import { EventEmitter, on } from 'node:events';
import { GraphQLError } from 'graphql';

const DESTINATIONS = ['Lisbon', 'Reykjavík', 'Nairobi', 'Osaka', 'Montréal', 'São Paulo', 'Kraków', 'Auckland'];
const NEXT_STATUSES = {
  ON_TIME: ['BOARDING', 'BOARDING', 'DELAYED'],
  DELAYED: ['BOARDING'],
  BOARDING: ['LAST_CALL'],
  LAST_CALL: ['DEPARTED'],
  DEPARTED: ['ON_TIME'],
};
/** How many changes are kept for subscribers who come back. */
const HISTORY = 10_000;

const pick = (list) => list[randomInt(list.length)];

/** Made-up flights, one of which changes every `interval` milliseconds. */
export function createAirport(interval) {
  const flights = DESTINATIONS.map((destination, index) => ({
    code: `RX ${104 + index * 87}`,
    destination,
    time: `${14 + Math.floor(index / 3)}:${10 + (index % 3) * 20}`,
    gate: `${'ABC'[index % 3]}${3 + index * 2}`,
    status: 'ON_TIME',
  }));
  const history = [];
  const live = new EventEmitter().setMaxListeners(0);
  let cursor = 0;

  const timer = setInterval(() => {
    const index = randomInt(flights.length);
    const flight = (flights[index] = { ...flights[index], status: pick(NEXT_STATUSES[flights[index].status]) });
    const change = { id: ++cursor, flight };
    if (history.push(change) > HISTORY) history.shift();
    live.emit('change', change);
  }, interval);

  function changesAfter(after) {
    if (after > cursor || after < cursor - history.length) {
      throw new GraphQLError(`The changes after ${after} are not known; load the board again`);
    }
    // Both in one tick, so that no change falls between the missed ones and the new ones.
    const missed = history.filter(({ id }) => id > after);
    const later = on(live, 'change');
    // Not a generator, which could not be ended while it waits.
    const changes = {
      [Symbol.asyncIterator]: () => changes,
      return: () => later.return(),
      async next() {
        const { done, value } = missed.length ? { value: [missed.shift()] } : await later.next();
        return { done, value: value && { flightChanged: value[0] } };
      },
    };
    return changes;
  }

  return {
    changesAfter,
    cursor: () => cursor,
    flights: () => [...flights],
    watchers: () => live.listenerCount('change'),
    close: () => clearInterval(timer),
  };
}
