// What all nodes share: a hidden state, methods that chain, a text form, and copying.
import { STATE_KEY, type DirectiveState, type Selection, type State } from '../state.js';

/** Gives an object its tag, its state, and its text for `String` and `console.log`. None of that is enumerable. */
export const markNode = <Target extends object>(
  target: Target,
  text: () => string,
  tag: string,
  state?: State,
): Target =>
  Object.defineProperties(target, {
    [STATE_KEY]: { value: state, configurable: true },
    [Symbol.toStringTag]: { value: tag, configurable: true },
    [Symbol.toPrimitive]: { value: text, configurable: true },
    [Symbol.for('nodejs.util.inspect.custom')]: { value: text, configurable: true },
    toString: { value: text, configurable: true },
  });

type Change = (...values: unknown[]) => void;

/** The methods of a node. */
interface Methods {
  /** These change the state; the node's methods of the same names return the node. `args` makes the node callable. */
  readonly changes: Readonly<Record<string, Change>>;
  /** These return another node. */
  readonly others: Readonly<Record<string, (...values: unknown[]) => object>>;
  readonly text: () => string;
}

export function createNode(state: State, { changes, others, text }: Methods): object {
  const chained =
    (change: Change) =>
    (...values: unknown[]): object => {
      change(...values);
      return node;
    };
  const target = changes.args ? chained(changes.args) : {};
  const chainedMethods = Object.fromEntries(Object.entries(changes).map(([name, change]) => [name, chained(change)]));
  const node: object = Object.assign(markNode(target, text, state.tag, state), chainedMethods, others);
  return node;
}

/** Copies a state with its directives and selections. Named fragments and variables are referred to, so they stay. */
export function cloneState<S extends State>(state: S, copies = new Map<State, State>()): S {
  if (copies.has(state)) return copies.get(state) as S;
  const copy: S & { directives?: readonly DirectiveState[]; selections?: readonly Selection[] } = { ...state };
  copies.set(state, copy);
  if (copy.directives) copy.directives = copy.directives.map((each) => ({ ...each }));
  if (copy.selections) {
    copy.selections = copy.selections.map((each) => ({ ...each, state: cloneState(each.state, copies) }));
  }
  return copy;
}
