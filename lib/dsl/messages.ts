import { stateOf, type State } from './state.js';

/** Deeper than any real document, and shallow enough for the stack of every printer and parser on the way. */
export const MAX_DEPTH = 500;

/** The error for a mistake at a path such as `Query.continents(filter.code)`. */
export const mistake = (path: string, problem: string): TypeError =>
  new TypeError(`${path.length > 300 ? `${path.slice(0, 150)}…${path.slice(-150)}` : path}: ${problem}`);

/** What a node is called in a path. */
export function labelOf(state: State): string {
  switch (state.tag) {
    case 'DslType':
      return state.type.name;
    case 'DslField':
      return (state.owner ? `${state.owner.name}.` : '') + state.definition.name;
    case 'DslDirective':
      return `@${state.definition.name}`;
    case 'DslVariable':
      return `$${state.name}`;
    case 'DslInlineFragment':
      return state.on ? `... on ${state.on.type.name}` : '...';
    case 'DslFragment':
      return `fragment ${state.name}`;
    case 'DslFragmentSpread':
      return `...${state.fragment.name}`;
    case 'DslOperation':
      return state.kind;
  }
}

/** The built-in class of a value, such as `Object`, `Array` or `Date`, whichever realm it comes from. */
export const classOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

/** Says what a value is. A string may be a password, so it is not quoted. */
export function describe(value: unknown): string {
  const state = stateOf(value);
  if (state) return `${labelOf(state)} (a ${state.tag})`;
  if (value == null || ['number', 'bigint', 'boolean'].includes(typeof value)) return String(value);
  const kind = classOf(value).replace(/^(String|Object|Array|Function|Symbol)$/, (name) => name.toLowerCase());
  return `${/^[aeio]/i.test(kind) ? 'an' : 'a'} ${kind}`;
}

export const isName = (name: unknown): name is string => typeof name === 'string' && /^[A-Za-z_]\w*$/.test(name);

export function checkName(name: unknown, path: string, role: string): string {
  if (isName(name)) return name;
  const shown = typeof name === 'string' ? JSON.stringify(name) : describe(name);
  throw mistake(
    path,
    `${role} must be a GraphQL name (letters, digits and _, not starting with a digit), not ${shown}`,
  );
}
