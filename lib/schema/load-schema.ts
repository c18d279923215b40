import { buildASTSchema, buildClientSchema, isSchema, Kind, parse } from 'graphql';
import type { DocumentNode, GraphQLSchema, IntrospectionQuery } from 'graphql';
import { isObject, messagesOf } from '../core/result.js';
import { completeSdl } from './complete-sdl.js';

/** Servers publish schemas that break the specification's rules, and a client must still read them. */
const LENIENT = { assumeValid: true };

const fromIntrospection = (json: unknown): GraphQLSchema => {
  const { data, errors } = isObject(json) ? json : ({} as Record<string, unknown>);
  const body = data ?? json;
  const schema = isObject(body) ? (body.__schema ?? body) : undefined;
  if (isObject(schema) && Array.isArray(schema.types)) {
    return buildClientSchema({ __schema: schema } as unknown as IntrospectionQuery, LENIENT);
  }
  throw new TypeError(
    errors
      ? `The introspection result holds errors in place of a schema: ${messagesOf(errors)}`
      : 'Expected SDL or an introspection result, but found no __schema with a list of types',
  );
};

const fromDocument = (document: DocumentNode): GraphQLSchema => buildASTSchema(completeSdl(document), LENIENT);

/** Whether a schema's text is meant as JSON, and not as SDL. */
export const isJsonText = (text: string): boolean => /^\s*(\[|\{\s*["}])/.test(text);

const fromText = (text: string): GraphQLSchema => {
  const trimmed = text.trim();
  if (!trimmed) throw new TypeError('The schema is empty');
  if (!isJsonText(text)) return fromDocument(parse(text));
  let json: unknown;
  try {
    json = JSON.parse(trimmed);
  } catch (cause) {
    throw new SyntaxError(`The introspection result is not valid JSON: ${(cause as Error).message}`, { cause });
  }
  return fromIntrospection(json);
};

/**
 * Builds a schema from SDL or from an introspection result, with or without its `data` wrapper. Either may be text or
 * already parsed. Directives that the SDL uses without declaring them, such as `@key`, are ignored, and
 * AppSync's scalars, such as `AWSDateTime`, need no declaration.
 *
 * @example
 * const schema = loadSchema(await readFile('schema.graphql', 'utf8'));
 */
export function loadSchema(source: string | DocumentNode | IntrospectionQuery | object): GraphQLSchema {
  if (ArrayBuffer.isView(source)) throw new TypeError('loadSchema takes text, not bytes; decode them first');
  const schema =
    typeof source === 'string'
      ? fromText(source)
      : isObject(source) && source.kind === Kind.DOCUMENT
        ? fromDocument(source as unknown as DocumentNode)
        : fromIntrospection(source);
  if (!(schema.getQueryType() ?? schema.getMutationType() ?? schema.getSubscriptionType())) {
    throw new TypeError('The schema has no query, mutation or subscription type');
  }
  return schema;
}

/** Refuses anything but a schema. `caller` is the function that was given it. */
export function requireSchema(schema: unknown, caller: string): GraphQLSchema {
  if (isSchema(schema)) return schema;
  throw new TypeError(`${caller} needs a GraphQLSchema; loadSchema and fetchSchema$ make one`);
}
