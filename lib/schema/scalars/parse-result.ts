import type { GraphQLFormattedError } from 'graphql';
import type { GraphQLResult } from '../../core/result.js';
import { reasonOf, type Converters } from './codecs.js';
import { isLeaf, type Fields, type Leaf, type Shape } from './shape.js';

/** One pass over one result. */
interface Walk {
  readonly path: (string | number)[];
  readonly errors: GraphQLFormattedError[];
  /** Whether the result is a snapshot of `@defer` or `@stream`, which shares most of its objects with the next. */
  readonly isSnapshot: boolean;
}

type Parser = (value: unknown, walk: Walk) => unknown;

const descend = (parser: Parser, value: unknown, key: string | number, walk: Walk): unknown => {
  if (value == null) return value;
  walk.path.push(key);
  const parsed = parser(value, walk);
  walk.path.pop();
  return parsed;
};

/** What a later snapshot shares with an earlier one is parsed once, and stays shared. */
const remembering = (parser: (value: object, walk: Walk) => unknown): Parser => {
  const known = new WeakMap<object, unknown>();
  return (value, walk) => {
    if (typeof value !== 'object' || !value) return value;
    if (!walk.isSnapshot) return parser(value, walk);
    const failures = walk.errors.length;
    const parsed = known.get(value) ?? parser(value, walk);
    if (walk.errors.length === failures) known.set(value, parsed);
    return parsed;
  };
};

/** Goes by the type's lists and not the value's, since a scalar may itself be an array. */
const leafParser = ({ name, depth }: Leaf, parse: (value: unknown) => unknown): Parser => {
  if (depth) {
    const item = leafParser({ name, depth: depth - 1 }, parse);
    return remembering((list, walk) =>
      Array.isArray(list) ? list.map((value, index) => descend(item, value, index, walk)) : list,
    );
  }
  return (value, { path, errors }) => {
    try {
      return parse(value);
    } catch (error) {
      const message = `Cannot parse ${path.join('.')} as ${name}: ${reasonOf(error)}`;
      errors.push({ message, path: [...path], extensions: { code: 'SCALAR_PARSE_FAILED', value } });
      return null;
    }
  };
};

const objectParser = (fields: readonly (readonly [string, Parser])[]): Parser => {
  const parser: Parser = remembering((value, walk) => {
    if (Array.isArray(value)) return value.map((item, index) => descend(parser, item, index, walk));
    const copy: Record<string, unknown> = { ...value };
    for (const [key, field] of fields) if (Object.hasOwn(copy, key)) copy[key] = descend(field, copy[key], key, walk);
    return copy;
  });
  return parser;
};

/** Makes the function that parses results of a shape. It visits only what leads to a scalar, and changes no input. */
export function resultParser(root: Fields, parsers: Converters): (result: GraphQLResult) => GraphQLResult {
  const compiled = new Map<Shape, Parser | undefined>();

  const compile = (shape: Shape): Parser | undefined => {
    if (isLeaf(shape)) {
      const parse = parsers.get(shape.name);
      return parse && leafParser(shape, parse);
    }
    if (!compiled.has(shape)) {
      const fields = [...shape].flatMap(([key, child]) => {
        const parser = compile(child);
        return parser ? [[key, parser] as const] : [];
      });
      compiled.set(shape, fields.length ? objectParser(fields) : undefined);
    }
    return compiled.get(shape);
  };

  const parser = compile(root);
  return (result) => {
    if (!parser || !result.data) return result;
    const walk: Walk = { path: [], errors: [], isSnapshot: result.hasNext !== undefined };
    const parsed = { ...result, data: parser(result.data, walk) as GraphQLResult['data'] };
    return walk.errors.length ? { ...parsed, errors: [...(result.errors ?? []), ...walk.errors] } : parsed;
  };
}
