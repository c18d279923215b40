import { MAX_DEPTH, mistake } from '../messages.js';

/** Where a value stands in the arguments of a field or a directive, or in a default. */
export interface Place {
  readonly owner: string;
  readonly keys: readonly (string | number)[];
}

function pathStep(key: string | number, index: number): string {
  if (typeof key === 'number') return `[${key}]`;
  return index === 0 ? key : `.${key}`;
}

/** A path such as `Query.characters(filter.and[0].code)`. */
export const pathOf = ({ owner, keys }: Place): string =>
  keys.length ? `${owner}(${keys.map(pathStep).join('')})` : owner;

export const mistakeAt = (place: Place, problem: string): TypeError => mistake(pathOf(place), problem);

export function inside<P extends Place>(place: P, key: string | number): P {
  if (place.keys.length >= MAX_DEPTH) {
    throw mistakeAt(place, `the value is circular, or more than ${MAX_DEPTH} levels deep`);
  }
  return { ...place, keys: [...place.keys, key] };
}
