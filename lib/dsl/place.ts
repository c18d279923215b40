import { MAX_DEPTH, mistake } from './messages.js';

/** Where a value stands in the arguments of a field or a directive, or in a default. */
export interface Place {
  readonly owner: string;
  readonly keys: readonly (string | number)[];
}

export const pathOf = ({ owner, keys }: Place): string =>
  keys.length
    ? `${owner}(${keys.map((key, index) => (typeof key === 'number' ? `[${key}]` : index ? `.${key}` : key)).join('')})`
    : owner;

export function inside<P extends Place>(place: P, key: string | number): P {
  if (place.keys.length >= MAX_DEPTH) {
    throw mistake(pathOf(place), `the value is circular, or more than ${MAX_DEPTH} levels deep`);
  }
  return { ...place, keys: [...place.keys, key] };
}
