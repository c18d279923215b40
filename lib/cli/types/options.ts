import { isScalarType, type GraphQLSchema } from 'graphql';

export interface PrintTypesOptions {
  /** The name of the exported type. Default: `Schema`. */
  readonly name?: string;
  /** TypeScript type text by scalar name. A custom scalar that is left out is `unknown`, unless it is AppSync's. */
  readonly scalars?: Record<string, string>;
}

export const DEFAULT_NAME = 'Schema';

/** Words that cannot name an interface in a module, or that could not refer to it afterwards. */
const RESERVED = `any as await bigint boolean break case catch class const continue debugger default delete do else enum
  export extends false finally for function if implements import in infer instanceof interface keyof let never new null
  number object package private protected public readonly return static string super switch symbol this throw true try
  typeof undefined unique unknown var void while with yield`;

export function checkOptions(schema: GraphQLSchema, { name, scalars }: Required<PrintTypesOptions>): void {
  if (!/^[A-Za-z_$][\w$]*$/.test(name) || RESERVED.split(/\s+/).includes(name)) {
    throw new Error(`${JSON.stringify(name)} cannot name a TypeScript type; choose an identifier such as Schema`);
  }
  for (const [scalar, text] of Object.entries(scalars)) {
    if (!isScalarType(schema.getType(scalar))) {
      const known = Object.values(schema.getTypeMap()).filter(isScalarType).map(String).sort();
      throw new Error(`The schema has no scalar ${JSON.stringify(scalar)}. Its scalars are: ${known.join(', ')}`);
    }
    if (!text.trim()) throw new Error(`The scalar ${scalar} needs a TypeScript type, such as string`);
    if (text.trim() === name) {
      throw new Error(`The exported type ${name} would hide the type of the scalar ${scalar}; choose another name`);
    }
  }
}
