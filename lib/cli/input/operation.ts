import { Kind, type OperationDefinitionNode } from 'graphql';
import type { JsonCodec } from '../../core/options.js';
import type { GraphQLRequest } from '../../core/request.js';
import { parseDocument } from '../../core/parse-document.js';
import type { CommandLine } from '../command-line.js';
import { UsageError } from '../exit.js';
import type { Terminal } from '../terminal.js';
import { interpret, readInput, type Input } from './text.js';
import { pairOf, readObjects } from './values.js';

const readDocument = async (
  { flags: { query }, operands: [, file] }: CommandLine,
  terminal: Terminal,
): Promise<Input> => {
  if (query === undefined) {
    if (file && /\{[^]*\}\s*$/.test(file)) throw new UsageError('FILE is a path; give the text itself with --query');
    return readInput(file ?? '-', terminal);
  }
  if (file !== undefined) throw new UsageError('Give either FILE or --query');
  return { text: query, origin: '--query' };
};

const chooseOperation = (text: string, name: string | undefined): OperationDefinitionNode => {
  const operations = parseDocument(text).definitions.filter((node) => node.kind === Kind.OPERATION_DEFINITION);
  const [operation, other] = operations.filter((each) => name === undefined || each.name?.value === name);
  if (operation && !other) return operation;
  if (!operations.length) throw new TypeError('There is no query, mutation or subscription');
  const names = operations.map((each) => each.name?.value ?? '(unnamed)').join(', ');
  throw new TypeError(
    operation
      ? `Choose one operation with --operation-name: ${names}`
      : `No operation is named ${String(name)}: ${names}`,
  );
};

/** The declared type decides, so that `007` and `true` stay text for a `String` or an `ID`. */
const variableOf = (pair: string, operation: OperationDefinitionNode, json: JsonCodec): [string, unknown] => {
  const [name, text] = pairOf(pair, '--var NAME=VALUE');
  const types = new Map(operation.variableDefinitions?.map(({ variable, type }) => [variable.name.value, type]));
  const declared = types.get(name);
  if (!declared) {
    throw new UsageError(`The operation has no variable ${name}. It has: ${[...types.keys()].join(', ') || 'none'}`);
  }
  const type = declared.kind === Kind.NON_NULL_TYPE ? declared.type : declared;
  const typeName = type.kind === Kind.NAMED_TYPE ? type.name.value : 'list';
  if (/^(String|ID)$/.test(typeName)) return [name, text];
  try {
    return [name, json.parse(text)];
  } catch {
    // An enum or a custom scalar may well be a bare word.
    if (!/^(Int|Float|Boolean|list)$/.test(typeName) && !/^\s*[[{]/.test(text)) return [name, text];
    throw new UsageError(`--var ${name} is not valid JSON, which its type (${typeName}) needs`);
  }
};

/** The operation that a command line names, with its variables. */
export async function readOperation(
  line: CommandLine,
  json: JsonCodec,
  terminal: Terminal,
): Promise<Pick<GraphQLRequest, 'kind' | 'query' | 'operationName' | 'variables'>> {
  const { 'operation-name': operationName, var: pairs, variables } = line.flags;
  const objects = await readObjects(variables, '--variables', json, terminal);
  const input = await readDocument(line, terminal);
  const operation = interpret(input, (text) => chooseOperation(text, operationName));
  return {
    kind: operation.operation,
    query: input.text,
    operationName,
    variables: pairs
      ? { ...objects, ...Object.fromEntries(pairs.map((pair) => variableOf(pair, operation, json))) }
      : objects,
  };
}
