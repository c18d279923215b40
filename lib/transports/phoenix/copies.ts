// With a `context_id`, Absinthe gives identical subscriptions one topic, yet registers the socket again for each `doc`.
// It then sends every event once for each registration. Events have no ids, so copies are told by their content, and
// counted: with two registrations, four equal messages are two events.
import { asText } from '../../core/result.js';

/** Bounds the memory of a topic whose server sends fewer copies than expected. */
const MAX_REMEMBERED = 1000;

/** Takes the messages of one topic, and gives each event once. */
export class CopyFilter {
  /** How many times the server is known to have registered the socket. */
  registrations = 0;
  /** For each event that may still be followed by copies, how many messages with its content have come. */
  private readonly counts = new Map<string, number>();

  /** @param inbox The messages that are still to be checked, in order. */
  constructor(readonly inbox: unknown[]) {}

  /**
   * Empties the inbox, as far as it can, and gives the events among its messages.
   *
   * @param mayGrow Whether an identical subscription awaits its reply. The server may have registered that one already,
   * so only the reply tells whether one message too many is a copy. That message, and those behind it, stay till then.
   */
  takeEvents(mayGrow: boolean): unknown[] {
    if (this.registrations === 1 && !mayGrow) {
      if (this.counts.size) this.counts.clear();
      return this.inbox.splice(0);
    }

    const events: unknown[] = [];
    while (this.inbox.length) {
      const content = asText(this.inbox[0]);
      const count = this.counts.get(content) ?? 0;
      if (count >= this.registrations && mayGrow) break;
      const message = this.inbox.shift();
      const isCopy = count > 0 && count < this.registrations;
      if (!isCopy) events.push(message);
      this.remember(content, isCopy ? count + 1 : 1, mayGrow);
    }
    return events;
  }

  private remember(content: string, count: number, mayGrow: boolean): void {
    this.counts.delete(content);
    if (count < this.registrations || mayGrow) this.counts.set(content, count);
    const [oldest = ''] = this.counts.keys();
    if (this.counts.size > MAX_REMEMBERED) this.counts.delete(oldest);
  }
}
