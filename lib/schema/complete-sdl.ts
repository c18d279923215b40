// Adds the definitions that SDL may leave out, and refuses SDL whose types still do not add up.
import { introspectionTypes, isExecutableDefinitionNode, isTypeDefinitionNode, isTypeExtensionNode } from 'graphql';
import { Kind, specifiedScalarTypes, visit } from 'graphql';
import type { ASTNode, DefinitionNode, DocumentNode, NameNode, TypeExtensionNode } from 'graphql';
import { APPSYNC_SCALARS } from './appsync-scalars.js';

/** A mistake in SDL. Its nodes tell the command which file and line to name. */
export class SdlError extends TypeError {
  constructor(
    message: string,
    readonly node: ASTNode,
    /** What `node` conflicts with. */
    readonly earlier?: ASTNode,
  ) {
    super(message);
  }
}

function definedNames(definitions: readonly DefinitionNode[]): Set<string> {
  const names = new Map<string, NameNode>();
  for (const { name } of definitions.filter(isTypeDefinitionNode)) {
    const earlier = names.get(name.value);
    if (earlier) throw new SdlError(`The schema defines the type ${name.value} twice`, name, earlier);
    names.set(name.value, name);
  }
  return new Set(names.keys());
}

/** The first extension of each type that has no definition. */
export function orphanExtensions({ definitions }: DocumentNode): TypeExtensionNode[] {
  const known = definedNames(definitions);
  const orphans: TypeExtensionNode[] = [];
  for (const extension of definitions.filter(isTypeExtensionNode)) {
    if (!known.has(extension.name.value)) orphans.push(extension);
    known.add(extension.name.value);
  }
  return orphans;
}

/** The kind of definition that an extension extends. A definition's own kind stays as it is. */
export const definitionKindOf = ({ kind }: ASTNode): string => kind.replace('Extension', 'Definition');

/** A subgraph extends types that it does not define, and graphql-js would drop their fields with no error. */
function withOrphansDefined(document: DocumentNode): DefinitionNode[] {
  const orphans = new Set<DefinitionNode>(orphanExtensions(document));
  return document.definitions.map((node) =>
    orphans.has(node) ? ({ ...node, kind: definitionKindOf(node) } as unknown as DefinitionNode) : node,
  );
}

/** The first use of each type that neither the definitions nor GraphQL itself defines. */
function undefinedNames(definitions: readonly DefinitionNode[]): NameNode[] {
  const known = definedNames(definitions);
  for (const { name } of [...specifiedScalarTypes, ...introspectionTypes]) known.add(name);
  const names: NameNode[] = [];
  for (const definition of definitions) {
    visit(definition, {
      NamedType({ name }) {
        if (!known.has(name.value)) names.push(name);
        known.add(name.value);
      },
    });
  }
  return names;
}

function impliedScalar(name: NameNode): DefinitionNode {
  if (!Object.hasOwn(APPSYNC_SCALARS, name.value)) throw new SdlError(`Unknown type: "${name.value}".`, name);
  return { kind: Kind.SCALAR_TYPE_DEFINITION, name };
}

/** Gives SDL in which each type is defined exactly once. Operations and fragments are left out. */
export function completeSdl(document: DocumentNode): DocumentNode {
  const definitions = withOrphansDefined(document).filter((node) => !isExecutableDefinitionNode(node));
  return { ...document, definitions: [...definitions, ...undefinedNames(definitions).map(impliedScalar)] };
}
