import { mistake, showName } from './messages.js';

/** Only a name is written into a document unquoted (GraphQL specification, "Names"). */
export const isName = (name: unknown): name is string => typeof name === 'string' && /^[A-Za-z_]\w*$/.test(name);

export function checkName(name: unknown, path: string, role: string): string {
  if (isName(name)) return name;
  throw mistake(
    path,
    `${role} must be a GraphQL name (letters, digits and _, not starting with a digit), not ${showName(name)}`,
  );
}
