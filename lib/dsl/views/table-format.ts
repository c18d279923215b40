// The table that `rxgql dsl` writes into a module. Users keep these modules, so this is a stored format: a change
// that an earlier release would misread needs a new number, and every later release must still read this one.
//
// A table is a tree of words, in which braces hold the children of the word before them. As JSON, GitHub's table
// would be 3 kB larger after gzip.
//
//   types{Query{hero{episode:Episode} add{review:Review!{stars:Int! public:Boolean!= comment}}}}
//   inputs{Lookup{id:ID name}}
//   oneOf{Lookup}
//   enums{Episode{EMPIRE JEDI}}
//   directives{tag{repeatable on{QUERY FIELD} args{name:String!}}}
//
// - `types` has only the fields with arguments, and the types and fields with reserved names. `ds.Type.field` names
//   its own type, so any other name is taken for a type, or for a field without arguments.
// - An argument or an input field is `name:Type`, in the schema's order. `:String` is left out.
// - An input object's fields follow the first argument of a field that has that type, which saves repeating its name.
//   `inputs` has the other input objects.
// - An input type is listed only if an argument can reach it. One that is not listed is a scalar.
import { isProbe } from '../nodes/members.js';

export const TABLE_FORMAT = 1;

/** The type of an argument or input field that is written without one. */
export const IMPLIED_TYPE = 'String';

/** Ends a non-null type whose argument or input field has a default, and so is not required. */
export const HAS_DEFAULT = '=';

/** JavaScript or a library may read such a name from any object, so it is a field only if the table lists it. */
export const isReservedFieldName = (name: string): boolean => isProbe(name) || name in Object.prototype;

/** The same for a type. `ds` is a function, so it has more properties of its own. */
export const isReservedTypeName = (name: string): boolean => isProbe(name) || name in Function.prototype;

/** Words in order, each with its children if it has braces. */
export type Tree = Map<string, Tree | undefined>;

/** Returns `undefined` for text that is no tree, as after a merge conflict. */
export function parseTree(text: string): Tree | undefined {
  if (/[^\w\s{}:[\]!=]/.test(text)) return undefined;
  const parents: Tree[] = [];
  let tree: Tree | undefined = new Map();
  let word = '';
  for (const token of text.match(/[{}]|[^\s{}]+/g) ?? []) {
    if (token === '{') {
      const children: Tree = new Map();
      tree.set(word, children);
      parents.push(tree);
      tree = children;
    } else if (token === '}') {
      tree = parents.pop();
      if (!tree) return undefined;
    } else {
      word = token;
      tree.set(word, undefined);
    }
  }
  return parents.length === 0 ? tree : undefined;
}
