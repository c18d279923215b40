import { isLeafType, isScalarType, isSpecifiedScalarType, type GraphQLSchema } from 'graphql';
import type { Convert } from '../map-variables.js';

/** How one scalar is converted. Neither function sees `null` or `undefined`, and either may be left out. */
export interface ScalarCodec {
  /** Turns a value in a result into what the app works with. */
  parse?(value: unknown): unknown;
  /** Turns a value in the variables into what the server expects. */
  serialize?(value: unknown): unknown;
}

/** Codecs by the name of their scalar. A `GraphQLScalarType` is one too: its `parseValue` parses. */
export type ScalarCodecs = Readonly<Record<string, ScalarCodec>>;

export type Converters = ReadonlyMap<string, (value: unknown) => unknown>;

/** Checks codecs against a schema, and sorts their functions by direction. */
export function convertersOf(schema: GraphQLSchema, codecs: ScalarCodecs): Record<keyof ScalarCodec, Converters> {
  const converters = { parse: new Map<string, (value: unknown) => unknown>(), serialize: new Map() };
  for (const [name, given] of Object.entries(codecs)) {
    if (!isLeafType(schema.getType(name))) {
      const custom = Object.values(schema.getTypeMap()).filter(
        (type) => isScalarType(type) && !isSpecifiedScalarType(type),
      );
      throw new TypeError(`The schema has no scalar ${name}. Its custom scalars: ${custom.join(', ') || 'none'}`);
    }
    const codec = (
      isScalarType(given) ? { parse: given.parseValue, serialize: given.serialize } : Object(given)
    ) as ScalarCodec;
    const directions = (['parse', 'serialize'] as const).filter((direction) => codec[direction] !== undefined);
    if (!directions.length || directions.some((direction) => typeof codec[direction] !== 'function')) {
      throw new TypeError(`The codec for ${name} needs a parse function, a serialize function or both`);
    }
    for (const direction of directions) converters[direction].set(name, (value) => codec[direction]?.(value));
  }
  return converters;
}

/** What a converter said as it threw. */
export const reasonOf = (thrown: unknown): string => (Object(thrown) as Partial<Error>).message ?? String(thrown);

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
