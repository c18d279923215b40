import { parse, type DocumentNode, type ParseOptions } from 'graphql';

/** graphql 17 parses fragment arguments only on request. graphql 16 has no such option, and ignores it. */
const ALL_SYNTAX = { experimentalFragmentArguments: true };

/** Parses the text of a request, which may use any syntax that the installed graphql-js knows. */
export const parseDocument = (text: string, options?: ParseOptions): DocumentNode =>
  parse(text, { ...ALL_SYNTAX, ...options });
