export { fetchSchema$ } from './fetch-schema.js';
export type { FetchSchemaOptions } from './introspection/introspect.js';
export { loadSchema } from './load-schema.js';
export { localTransport, type LocalTransportOptions } from './local-transport.js';
export type { ScalarCodec, ScalarCodecs } from './scalars/codecs.js';
export type { SchemaSource } from './schema-middleware.js';
export { withScalars } from './with-scalars.js';
export { withValidation } from './with-validation.js';
