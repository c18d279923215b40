import { randomInt } from 'node:crypto';
import { EventEmitter, on } from 'node:events';
import { GraphQLError } from 'graphql';

const DESTINATIONS = [
  ...['Lisbon', 'Reykjavík', 'Nairobi', 'Osaka', 'Montréal', 'São Paulo', 'Kraków', 'Auckland'],
  ...['Marrakesh', 'Seoul', 'Lima', 'Tbilisi', 'Hanoi', 'Vancouver', 'Accra', 'Tromsø'],
];
const NEXT_STATUSES = {
  ON_TIME: ['BOARDING', 'BOARDING', 'DELAYED'],
  DELAYED: ['BOARDING'],
  BOARDING: ['LAST_CALL'],
  LAST_CALL: ['DEPARTED'],
  DEPARTED: ['ON_TIME'],
};
const PAGE_SIZE = 6;

const pick = (list) => list[randomInt(list.length)];
const later = (time, minutes) =>
  new Date(Date.parse(`2000-01-01T${time}Z`) + minutes * 60_000).toISOString().slice(11, 16);

/** Made-up flights. */
export function createAirport() {
  const flights = DESTINATIONS.map((destination, index) => ({
    code: `RX ${104 + index * 47}`,
    destination,
    time: later('14:10', index * 20),
    gate: `${'ABC'[index % 3]}${3 + index * 2}`,
    status: 'ON_TIME',
  }));
  const stars = new Map();
  const starsOf = (user) => stars.get(user) ?? stars.set(user, new Set()).get(user);
  const live = new EventEmitter().setMaxListeners(0);

  function indexOf(code) {
    const index = flights.findIndex((flight) => flight.code === code);
    if (index < 0) throw new GraphQLError(`There is no flight ${code}`);
    return index;
  }

  function change(index, fields) {
    flights[index] = { ...flights[index], ...fields };
    live.emit('change', flights[index]);
    return flights[index];
  }

  return {
    page(after) {
      const start = after ? indexOf(after) + 1 : 0;
      const page = flights.slice(start, start + PAGE_SIZE);
      return { flights: page, next: start + PAGE_SIZE < flights.length ? page.at(-1).code : null };
    },
    delay(code) {
      const index = indexOf(code);
      return change(index, { status: 'DELAYED', time: later(flights[index].time, 10) });
    },
    flight: (code) => flights[indexOf(code)],
    setGate(code, gate) {
      if (!/^[ABC]\d{1,2}$/.test(gate)) throw new GraphQLError('A gate is A, B or C and a number, such as B12');
      return change(indexOf(code), { gate });
    },
    starsOf,
    setStar(user, code, starred) {
      const flight = flights[indexOf(code)];
      if (!user) throw new GraphQLError('Sign in to star a flight');
      if (flight.status === 'DEPARTED') throw new GraphQLError('The flight has departed');
      starsOf(user)[starred ? 'add' : 'delete'](code);
      return flight;
    },
    /** Moves a flight on to its next status. */
    advance(index = randomInt(flights.length), status = pick(NEXT_STATUSES[flights[index].status])) {
      change(index, { status });
    },
    changes() {
      const events = on(live, 'change');
      // Not a generator, which could not be ended while it waits.
      const changes = {
        [Symbol.asyncIterator]: () => changes,
        return: () => events.return(),
        async next() {
          const { done, value } = await events.next();
          return { done, value: value && { flightChanged: value[0] } };
        },
      };
      return changes;
    },
    flights: () => [...flights],
    watchers: () => live.listenerCount('change'),
  };
}
