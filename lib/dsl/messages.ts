// The parts from which the DSL's error messages are made.
import type { FieldDefinition } from './schema-view.js';
import { stateOf, type State } from './state.js';

/** Deeper than any real document, and shallow enough for the stack of every printer and parser on the way. */
export const MAX_DEPTH = 500;

/** A very long path is cut to this many characters at each end. */
const PATH_END_LENGTH = 150;

/** The error for a mistake at a path such as `Query.continents(filter.code)`. */
export function mistake(path: string, problem: string): TypeError {
  const isLong = path.length > 2 * PATH_END_LENGTH;
  const shown = isLong ? `${path.slice(0, PATH_END_LENGTH)}…${path.slice(-PATH_END_LENGTH)}` : path;
  return new TypeError(`${shown}: ${problem}`);
}

export const fieldLabel = ({ owner, name }: FieldDefinition): string => (owner ? `${owner}.${name}` : name);

/** What a node is called in a path. */
export function labelOf(state: State): string {
  switch (state.tag) {
    case 'DslType':
      return state.type;
    case 'DslField':
      return fieldLabel(state.definition);
    case 'DslDirective':
      return `@${state.definition.name}`;
    case 'DslVariable':
      return `$${state.name}`;
    case 'DslInlineFragment':
      return state.on ? `... on ${state.on.type}` : '...';
    case 'DslFragment':
      return `fragment ${state.name}`;
    case 'DslFragmentSpread':
      return `...${state.fragment.name}`;
    case 'DslOperation':
      return state.kind;
  }
}

/** The built-in class of a value, such as `Object`, `Array` or `Date`, whichever realm it comes from. */
export const classOf = (value: unknown): string => Object.prototype.toString.call(value).slice('[object '.length, -1);

export const isObject = (value: unknown): value is Record<string, unknown> => classOf(value) === 'Object';

/** Says what a value is. A string may be a password, so it is not quoted. */
export function showValue(value: unknown): string {
  const state = stateOf(value);
  if (state) return `${labelOf(state)} (a ${state.tag})`;
  if (value == null || ['number', 'bigint', 'boolean'].includes(typeof value)) return String(value);
  const kind = classOf(value).replace(/^(String|Object|Array|Function|Symbol)$/, (name) => name.toLowerCase());
  const article = /^[aeio]/i.test(kind) ? 'an' : 'a';
  return `${article} ${kind}`;
}

/** Shows what was given in place of a name. A name is no secret, so a string is quoted. */
export const showName = (name: unknown): string => (typeof name === 'string' ? JSON.stringify(name) : showValue(name));

/** Only a name is written into a document unquoted (GraphQL specification, "Names"). */
export const isName = (name: unknown): name is string => typeof name === 'string' && /^[A-Za-z_]\w*$/.test(name);

export function checkName(name: unknown, path: string, role: string): string {
  if (isName(name)) return name;
  throw mistake(
    path,
    `${role} must be a GraphQL name (letters, digits and _, not starting with a digit), not ${showName(name)}`,
  );
}
