import { isLeafType } from 'graphql';
import type { Convert } from '../map-variables.js';
import { reasonOf, type Converters } from './codecs.js';

/**
 * Serialises the scalars that have a serializer. A Map, Set or stream in place of a list or an input object stays as it
 * is, for the transport to refuse or for a custom `json` to encode.
 */
export const serializeWith =
  (serializers: Converters): Convert =>
  (value, type, path) => {
    const serialize = isLeafType(type) && serializers.get(type.name);
    if (!serialize) return value;
    try {
      const serialized = serialize(value);
      // JSON would leave the field out, and the operation would mean something else.
      if (serialized === undefined) throw new TypeError('serialize returned undefined');
      return serialized;
    } catch (cause) {
      throw new TypeError(`Cannot serialize ${path} as ${type.name}: ${reasonOf(cause)}`, { cause });
    }
  };
