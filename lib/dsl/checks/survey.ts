// Walks a finished operation or fragment. Nodes can change after they are selected, so each is checked again here,
// against the type that it has ended up on. The walk also collects the variables and fragments that are used.
import { labelOf, MAX_DEPTH, mistake } from '../messages.js';
import type { InputDefinition, SchemaView } from '../schema-view.js';
import type { DirectiveState, FieldState, FragmentState, OperationState, Parent, Selection } from '../state.js';
import type { SpreadState, VariableUse } from '../state.js';
import { checkRequiredArguments } from '../values/arguments.js';
import { checkDirective, checkPlacement, fieldScope, placeField, rootScope, schemaOf } from './placement.js';
import type { Scope } from './placement.js';
import { checkAliases, checkSiblingsMerge } from './siblings.js';
import { checkSubscriptionRoot } from './subscription.js';

/** What a definition uses, in order of first use, also through its fragments. */
export interface Survey {
  readonly schema: SchemaView;
  readonly uses: Set<VariableUse>;
  readonly fragments: Set<FragmentState>;
}

interface Walk extends Survey {
  readonly ancestors: Parent[];
}

const untypedFragment = (path: string): TypeError => mistake(path, 'the fragment has no type. Give it one with on().');

const missingSelection = (path: string, type?: string): TypeError =>
  mistake(path, `a selection${type ? ` on ${type}` : ''} is missing. Add one with select().`);

/** @param placed - The arguments where the node stands. A type may require one that its interface gives a default. */
function collectUses(
  { args, definition }: FieldState | DirectiveState,
  placed: readonly InputDefinition[],
  walk: Walk,
): void {
  for (const use of args?.uses ?? []) {
    const argument = definition.args.find((each) => each === use.optionalInput);
    const isRequiredHere = placed.some(({ name, isRequired }) => isRequired && name === argument?.name);
    walk.uses.add(isRequiredHere ? { ...use, optionalInput: undefined } : use);
  }
}

function visitDirectives(directives: readonly DirectiveState[], path: string, walk: Walk): void {
  for (const directive of directives) {
    checkDirective(directive, walk.schema, path);
    collectUses(directive, directive.definition.args, walk);
  }
}

function visitParent(parent: Parent, scope: Scope, path: string, walk: Walk): void {
  const { ancestors } = walk;
  if (ancestors.includes(parent)) throw mistake(path, `${labelOf(parent)} is selected inside itself, which is a cycle`);
  if (ancestors.length > MAX_DEPTH) throw mistake(path, `the selection is more than ${MAX_DEPTH} levels deep`);
  if (!parent.selections.length) throw missingSelection(path, scope.type);
  checkAliases(parent, path);
  // With the whole schema, `dslGql` applies the full rule to the document.
  if (!walk.schema.whole) checkSiblingsMerge(parent, path);
  visitDirectives(parent.directives, path, walk);
  ancestors.push(parent);
  for (const selection of parent.selections) visitSelection(selection, scope, path, walk);
  ancestors.pop();
}

function visitSelection(selection: Selection, scope: Scope, parentPath: string, walk: Walk): void {
  const { state } = selection;
  const path = `${parentPath} > ${labelOf(state)}`;
  if (state.tag !== 'DslField') {
    checkPlacement(selection, scope, parentPath);
    if (state.tag === 'DslInlineFragment') visitParent(state, state.on ?? scope, path, walk);
    else visitSpread(state, path, walk);
    return;
  }

  const definition = placeField(state, scope, parentPath);
  checkRequiredArguments(state, definition.args, path);
  collectUses(state, definition.args, walk);
  const inner = fieldScope(scope.schema, definition);
  const isLeaf = !inner.type && !state.selections.length;
  if (isLeaf) visitDirectives(state.directives, path, walk);
  else visitParent(state, inner, path, walk);
}

function fragmentScope({ on }: FragmentState, path: string): Scope {
  if (!on) throw untypedFragment(path);
  return on;
}

function visitSpread({ fragment, directives }: SpreadState, path: string, walk: Walk): void {
  visitDirectives(directives, path, walk);
  // A fragment is visited once, unless it is inside itself, which `visitParent` reports.
  if (walk.fragments.has(fragment) && !walk.ancestors.includes(fragment)) return;
  walk.fragments.add(fragment);
  visitParent(fragment, fragmentScope(fragment, path), path, walk);
}

function operationScope(operation: OperationState, path: string): Scope {
  const schema = operation.selections.map(schemaOf).find(Boolean);
  if (schema) return rootScope(operation, schema, path);
  const [first] = operation.selections;
  throw first ? untypedFragment(`${path} > ${labelOf(first.state)}`) : missingSelection(path);
}

export function survey(definition: OperationState | FragmentState, path: string): Survey {
  const scope = definition.tag === 'DslFragment' ? fragmentScope(definition, path) : operationScope(definition, path);
  const walk: Walk = { schema: scope.schema, uses: new Set(), fragments: new Set(), ancestors: [] };
  visitParent(definition, scope, path, walk);
  if (definition.tag === 'DslOperation' && definition.kind === 'subscription') checkSubscriptionRoot(definition, path);
  return walk;
}
