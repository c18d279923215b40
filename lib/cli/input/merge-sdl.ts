// Joins the SDL of several files. Where two files disagree, graphql-js would let the later one win in silence.
import { isTypeDefinitionNode, isTypeExtensionNode, Kind, print, visit } from 'graphql';
import type { ASTNode, DefinitionNode, DocumentNode, TypeDefinitionNode, TypeExtensionNode } from 'graphql';
import { definitionKindOf, SdlError } from '../../schema/complete-sdl.js';

/** Something that a file says about the schema, and that no other file may contradict. */
interface Claim {
  /** What it is about, in the words of a message. */
  readonly subject: string;
  readonly node: ASTNode;
  /** Equal for two claims that agree. Most subjects come up only once, so this is worked out on demand. */
  readonly meaning: () => string;
  readonly advice?: string;
}

const withoutDescriptions = (node: ASTNode): ASTNode =>
  visit(node, { StringValue: (_, key) => (key === 'description' ? null : undefined) });

const claimOf = (subject: string, node: ASTNode, advice?: string): Claim => ({
  subject,
  node,
  meaning: () => print(withoutDescriptions(node)),
  advice,
});

/** The claim of a definition as a whole. An extension makes none, as there may be any number of them. */
function wholeClaim(node: DefinitionNode): Claim | undefined {
  if (node.kind === Kind.DIRECTIVE_DEFINITION) return claimOf(`the directive @${node.name.value}`, node);
  if (!isTypeDefinitionNode(node)) return undefined;
  return claimOf(`the type ${node.name.value}`, node, 'to add to a type, write extend before it');
}

function typeClaims(node: TypeDefinitionNode | TypeExtensionNode): Claim[] {
  const type = node.name.value;
  const members = [...(('fields' in node && node.fields) || []), ...(('values' in node && node.values) || [])];
  return [
    { subject: `the kind of the type ${type}`, node, meaning: () => definitionKindOf(node) },
    ...members.map((member) => claimOf(`${type}.${member.name.value}`, member)),
  ];
}

/** The claims of a definition's or an extension's parts. */
function partClaims(node: DefinitionNode): Claim[] {
  if (node.kind === Kind.SCHEMA_DEFINITION || node.kind === Kind.SCHEMA_EXTENSION) {
    return (node.operationTypes ?? []).map((root) => claimOf(`the ${root.operation} type`, root));
  }
  return isTypeDefinitionNode(node) || isTypeExtensionNode(node) ? typeClaims(node) : [];
}

/** Whether an earlier file has made the same claim. It throws if one has made a different claim. */
function isRepeated({ subject, node, meaning, advice }: Claim, earlierClaims: ReadonlyMap<string, Claim>): boolean {
  const earlier = earlierClaims.get(subject);
  if (!earlier) return false;
  if (earlier.meaning() === meaning()) return true;
  throw new SdlError(`Two files disagree about ${subject}${advice ? `; ${advice}` : ''}`, node, earlier.node);
}

/** graphql-js reads only the last `schema` block, but every extension of it. */
function withOneSchemaBlock(definitions: readonly DefinitionNode[]): DefinitionNode[] {
  const first = definitions.find((node) => node.kind === Kind.SCHEMA_DEFINITION);
  return definitions.map((node) =>
    node.kind === Kind.SCHEMA_DEFINITION && node.loc?.source !== first?.loc?.source
      ? { ...node, kind: Kind.SCHEMA_EXTENSION }
      : node,
  );
}

/** Makes one document of several. A definition that more than one of them has is kept once. */
export function mergeSdl(documents: readonly DocumentNode[]): DocumentNode {
  const earlierClaims = new Map<string, Claim>();
  const definitions: DefinitionNode[] = [];
  for (const document of documents) {
    const claims: Claim[] = [];
    for (const node of document.definitions) {
      const whole = wholeClaim(node);
      if (whole && isRepeated(whole, earlierClaims)) continue;
      if (whole) claims.push(whole);
      claims.push(...partClaims(node).filter((claim) => !isRepeated(claim, earlierClaims)));
      definitions.push(node);
    }
    for (const claim of claims) earlierClaims.set(claim.subject, claim);
  }
  return { kind: Kind.DOCUMENT, definitions: withOneSchemaBlock(definitions) };
}
