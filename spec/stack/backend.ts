// The server of the whole-stack model, apart from any protocol. wires.ts puts each transport in front of it.

/** What goes wrong with one request. Those that end in `After` run the operation first. */
export const FAULTS = [
  'unreachable',
  'drop',
  'dropAfter',
  'outage',
  'outageAfter',
  'silenceAfter',
  'expired',
  'resolverRefusesAfter',
  'nullDataAfter',
  'crashAfter',
  'refusalBesideDataAfter',
] as const;

const coded = (code: string, more = {}) => ({ errors: [{ message: 'No', extensions: { code }, ...more }] });

/** The ways in which a token is refused before anything runs, each as a result and its HTTP status. */
const REFUSALS = {
  status: [coded('UNAUTHENTICATED'), 401],
  result: [coded('UNAUTHENTICATED'), 200],
  retryable: [coded('SUBSCRIPTION_JWT_EXPIRED'), 200],
};
export const REFUSAL_STYLES = Object.keys(REFUSALS);

export const isExpired = ({ errors }) => errors?.some(({ extensions }) => extensions?.code === 'UNAUTHENTICATED');

/** The way back to one operation. */
export interface Channel {
  /** Ends it with a result. A socket has no status. */
  answer(result: object, status: number): void;
  start(): void;
  event(result: object): void;
  drop(): void;
  /** Says nothing more, until a deadline of the client's has passed. */
  stall(): void;
}

export class Backend {
  /** A token is `user:epoch`, and is valid in its own epoch. */
  epoch = 0;
  /** Events are numbered from 1. */
  lastEvent = 0;
  /** Every operation that has arrived, and every one that has run. */
  readonly received = [];
  readonly ran = [];
  private readonly streams = new Set<{ channel: Channel; user: string }>();
  private readonly hashes = new Map<string, string>();

  constructor(
    private readonly refusalStyle: string,
    private readonly latency: () => number,
    /** The next request's fault. With `only`, it is used up only if it is that one. */
    readonly nextFault: (only?: string) => string | undefined,
  ) {}

  isValid = (token: string) => token.endsWith(`:${this.epoch}`);

  /** Runs an operation. Call the result when the client cancels it. */
  receive({ query, variables, extensions }, token: string, channel: Channel) {
    const stream = { channel, user: token.split(':')[0] };
    let isCancelled = false;
    const hash = extensions?.persistedQuery?.sha256Hash;
    if (hash && query) this.hashes.set(hash, query);
    const kind = (query ?? this.hashes.get(hash))?.split(' ')[0];
    const operation = { kind, ...variables, user: stream.user };
    if (kind) this.received.push(operation);

    setTimeout(() => {
      if (!kind) channel.answer(coded('PERSISTED_QUERY_NOT_FOUND'), 200);
      else if (kind === 'mutation' || !isCancelled) this.run(operation, token, stream);
    }, this.latency());

    return () => {
      isCancelled = true;
      this.streams.delete(stream);
    };
  }

  private run(operation, token, stream) {
    const { channel, user } = stream;
    const fault = this.isValid(token) ? this.nextFault() : 'expired';
    if (!fault || fault.endsWith('After')) this.ran.push(operation);
    const data = { op: { user, id: operation.id } };
    const atField = coded('UNAUTHENTICATED', { path: ['op'] });
    const isStream = operation.kind === 'subscription';

    if (fault === 'unreachable' || fault === 'drop') return channel.drop();
    if (fault === 'expired') return channel.answer(...REFUSALS[this.refusalStyle]);
    if (fault === 'outage' || fault === 'outageAfter') return channel.answer(coded('SHUTTING_DOWN'), 503);
    if (fault === 'resolverRefusesAfter') return channel.answer({ data: { op: null }, ...atField }, 401);
    if (fault === 'nullDataAfter') return channel.answer({ data: null, ...coded('SUBSCRIPTION_JWT_EXPIRED') }, 200);
    if (fault === 'crashAfter') return channel.answer(coded('UNAUTHENTICATED'), 500);
    if (fault === 'refusalBesideDataAfter' && !isStream) return channel.answer({ data, ...atField }, 200);
    if (isStream) channel.start();
    if (fault === 'silenceAfter') return channel.stall();
    if (fault) return channel.drop();
    if (!isStream) return channel.answer({ data }, 200);

    this.streams.add(stream);
    for (let id = (operation.after ?? this.lastEvent) + 1; id <= this.lastEvent; id++) {
      channel.event({ data: { op: { user, id } } });
    }
  }

  publish() {
    const id = ++this.lastEvent;
    for (const { channel, user } of [...this.streams]) channel.event({ data: { op: { user, id } } });
  }

  /** Lets every token expire, and ends the streams as Apollo Router does. */
  expire() {
    this.epoch++;
    this.endStreams((channel) => channel.answer(coded('SUBSCRIPTION_JWT_EXPIRED'), 200));
  }

  dropStreams() {
    this.endStreams((channel) => channel.drop());
  }

  private endStreams(end: (channel: Channel) => void) {
    const streams = [...this.streams];
    this.streams.clear();
    for (const { channel } of streams) end(channel);
  }
}
