// Builds one schema from the files and folders that a command line names.
import { getLocation, GraphQLError, Lexer, parse, Source, TokenKind } from 'graphql';
import type { ASTNode, DocumentNode, GraphQLSchema } from 'graphql';
import { orphanExtensions, SdlError } from '../../schema/complete-sdl.js';
import { isJsonText, loadSchema } from '../../schema/load-schema.js';
import type { CommandLine } from '../command-line.js';
import { messageOf, UsageError } from '../exit.js';
import type { Terminal } from '../terminal.js';
import { mergeSdl } from './merge-sdl.js';
import { findSchemaPaths } from './schema-paths.js';
import { interpret, placeIn, readInput, readText, type Input } from './text.js';

/** In a schema of several files, it is usual for all of them to extend these and for none to define them. */
const ROOT_TYPES = ['Query', 'Mutation', 'Subscription'];

/** A file that has only comments gives no document, where graphql-js would call that a syntax error. */
function parseFile(input: Input): DocumentNode[] {
  const { text, origin } = input;
  if (isJsonText(text)) {
    throw new UsageError(
      `${origin} is JSON, and only SDL can be joined with other files; convert it with rxgql schema FILE -o FILE.graphql`,
    );
  }
  const source = new Source(text, origin);
  return interpret(input, () => (new Lexer(source).lookahead().kind === TokenKind.EOF ? [] : [parse(source)]));
}

const placeOf = (node: ASTNode | undefined): string | undefined =>
  node?.loc && placeIn(node.loc.source.name, getLocation(node.loc.source, node.loc.start));

/** Says what is wrong and where. A mistake of the schema as a whole has no place, and is put down to the operands. */
function explain(error: unknown, operands: string): string {
  if (error instanceof SdlError) {
    const other = placeOf(error.earlier);
    return `${placeOf(error.node) ?? operands}: ${error.message}${other ? ` (see also ${other})` : ''}`;
  }
  const [node] = (error instanceof GraphQLError && error.nodes) || [];
  return `${placeOf(node) ?? operands}: ${messageOf(error)}`;
}

/** Such an extension is allowed, but among several files it may mean a misspelt name or a forgotten file. */
function tellOrphans(document: DocumentNode, terminal: Terminal): void {
  for (const { name } of orphanExtensions(document)) {
    if (ROOT_TYPES.includes(name.value)) continue;
    terminal.tell(`${String(placeOf(name))}: No file defines ${name.value}, so this extension is its definition`);
  }
}

export async function readSchema({ operands, flags }: CommandLine, terminal: Terminal): Promise<GraphQLSchema> {
  const inputs: Input[] = [];
  for (const { path, isNamed } of await findSchemaPaths(operands, flags.output)) {
    // A folder may hold an empty file as a placeholder.
    inputs.push(await (isNamed ? readInput(path, terminal) : readText(path, terminal)));
  }
  const only = inputs.length === 1 ? inputs[0] : undefined;
  if (only && isJsonText(only.text)) return interpret(only, loadSchema);

  const documents = inputs.flatMap(parseFile);
  try {
    const document = mergeSdl(documents);
    if (!only && !flags.quiet) tellOrphans(document, terminal);
    return loadSchema(document);
  } catch (error) {
    throw new UsageError(explain(error, only?.origin ?? operands.join(', ')));
  }
}
