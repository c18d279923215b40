import { getNamedType, isCompositeType, type GraphQLSchema } from 'graphql';
import { checkRequiredArguments } from './arguments.js';
import { labelOf, MAX_DEPTH, mistake } from './messages.js';
import { checkPlacement, checkSchema, fieldScope, placeField, rootScope, schemaOf, type Scope } from './placement.js';
import type {
  DirectiveState,
  FieldState,
  FragmentState,
  OperationState,
  Parent,
  Selection,
  SpreadState,
  VariableUse,
} from './state.js';
import { checkSubscriptionRoot } from './subscription.js';

/** What a definition uses, in order of first use, also through its fragments. */
export interface Survey {
  readonly schema: GraphQLSchema;
  readonly uses: Set<VariableUse>;
  readonly fragments: Set<FragmentState>;
}

interface Walk extends Survey {
  readonly ancestors: Parent[];
}

export function checkDirective(directive: DirectiveState, schema: GraphQLSchema, path: string): void {
  checkSchema(directive.schema, schema, labelOf(directive), path);
  checkRequiredArguments(directive, directive.definition.args, `${path} > ${labelOf(directive)}`);
}

function visitDirectives(directives: readonly DirectiveState[], path: string, walk: Walk): void {
  for (const directive of directives) {
    checkDirective(directive, walk.schema, path);
    for (const use of directive.args?.uses ?? []) walk.uses.add(use);
  }
}

/** `select(field.alias('a'), field.alias('b'))` would ask for `b` twice, and never for `a`. */
function checkAliases({ selections }: Parent, path: string): void {
  const aliased = new Set<FieldState>();
  for (const { state, alias } of selections) {
    if (alias || state.tag !== 'DslField' || !state.alias) continue;
    if (aliased.has(state)) {
      throw mistake(
        path,
        `the same ${labelOf(state)} is selected twice, as ${state.alias}. Use clone() for each alias.`,
      );
    }
    aliased.add(state);
  }
}

function visitParent(parent: Parent, scope: Scope, path: string, walk: Walk): void {
  const { ancestors } = walk;
  if (ancestors.includes(parent)) throw mistake(path, `${labelOf(parent)} is selected inside itself, which is a cycle`);
  if (ancestors.length > MAX_DEPTH) throw mistake(path, `the selection is more than ${MAX_DEPTH} levels deep`);
  if (!parent.selections.length)
    throw mistake(path, `a selection on ${scope.type.name} is missing. Add one with select().`);
  checkAliases(parent, path);
  visitDirectives(parent.directives, path, walk);
  ancestors.push(parent);
  for (const selection of parent.selections) visitSelection(selection, scope, path, walk);
  ancestors.pop();
}

function conditionOfFragment({ on }: FragmentState, path: string): Scope {
  if (!on) throw mistake(path, 'the fragment has no type. Give it one with on().');
  return on;
}

function visitSelection(selection: Selection, scope: Scope, parentPath: string, walk: Walk): void {
  const { state } = selection;
  if (state.tag === 'DslField') {
    const definition = placeField(state, scope, parentPath);
    const path = `${parentPath} > ${labelOf(state)}`;
    checkRequiredArguments(state, definition.args, path);
    for (const use of state.args?.uses ?? []) walk.uses.add(use);
    if (isCompositeType(getNamedType(definition.type)))
      visitParent(state, fieldScope(scope.schema, definition, path), path, walk);
    else visitDirectives(state.directives, path, walk);
    return;
  }

  checkPlacement(selection, scope, parentPath);
  const path = `${parentPath} > ${labelOf(state)}`;
  if (state.tag === 'DslInlineFragment') visitParent(state, state.on ?? scope, path, walk);
  else visitSpread(state, path, walk);
}

function visitSpread(state: SpreadState, path: string, walk: Walk): void {
  const { fragment } = state;
  visitDirectives(state.directives, path, walk);
  if (walk.fragments.has(fragment) && !walk.ancestors.includes(fragment)) return;
  walk.fragments.add(fragment);
  visitParent(fragment, conditionOfFragment(fragment, path), path, walk);
}

function scopeOf(definition: OperationState | FragmentState, path: string): Scope {
  if (definition.tag === 'DslFragment') return conditionOfFragment(definition, path);
  const schema = definition.selections.map(schemaOf).find(Boolean);
  if (schema) return rootScope(definition, schema, path);
  const [first] = definition.selections;
  throw first
    ? mistake(`${path} > ${labelOf(first.state)}`, 'the fragment has no type. Give it one with on().')
    : mistake(path, 'a selection is missing. Add one with select().');
}

/** Checks a definition as it now stands, each part against the type that it has ended up on. */
export function survey(definition: OperationState | FragmentState, path: string): Survey {
  const scope = scopeOf(definition, path);
  const walk: Walk = { schema: scope.schema, uses: new Set(), fragments: new Set(), ancestors: [] };
  visitParent(definition, scope, path, walk);
  if (definition.tag === 'DslOperation' && definition.kind === 'subscription') checkSubscriptionRoot(definition, path);
  return walk;
}
