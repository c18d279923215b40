import { Kind, type DefinitionNode, type DocumentNode } from 'graphql';
import { parseDocument } from './parse-document.js';
import { print } from './print.js';

/**
 * Parses a document. Interpolate other documents to bring in their fragments; one that arrives twice is kept once.
 * Text cannot be interpolated, since it could change what the query means: pass it as a variable.
 *
 * @example
 * const fields = gql`fragment Fields on Tick { id }`;
 * const ticks = gql`subscription { tick { ...Fields } } ${fields}`;
 */
export function gql(strings: TemplateStringsArray | string, ...documents: DocumentNode[]): DocumentNode {
  const texts = documents.map((document) => {
    if ((document as Partial<DocumentNode> | undefined)?.kind !== Kind.DOCUMENT) {
      throw new TypeError('gql interpolates only documents; pass a value as a variable');
    }
    return print(document);
  });
  const source = typeof strings === 'string' ? strings : String.raw({ raw: strings }, ...texts);

  const fragments = new Map<string, string>();
  const isFirst = (definition: DefinitionNode): boolean => {
    if (definition.kind !== Kind.FRAGMENT_DEFINITION) return true;
    const name = definition.name.value;
    const text = print(definition);
    const earlier = fragments.get(name);
    if (earlier && earlier !== text) throw new TypeError(`The document has two different fragments named ${name}`);
    fragments.set(name, text);
    return !earlier;
  };
  const { definitions } = parseDocument(source, { noLocation: true });
  return { kind: Kind.DOCUMENT, definitions: definitions.filter(isFirst) };
}
