// Recognises the grammar of executable documents (GraphQL specification, appendix B). graphql-js's `parse` would add
// about 5 kB to a bundle, for a question that is asked only after a server has closed a socket.

/** Comments, block strings, strings, numbers, names, the spread, and any other character that is not ignored. */
const TOKENS =
  /#[^\n\r]*|"""(?:\\"""|(?!""")[^])*"""|"(?!"")(?:[^"\\\n\r]|\\["\\/bfnrtu])*"|-?\d(?:[eE][+-]|[\w.])*|\w+|\.{3}|[^ \t\n\r,\ufeff]/g;

const NAME = /^[_a-z]/i;
const FRAGMENT_NAME = /^(?!on$)[_A-Za-z]/;
const STRING = /^"./s;
const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i;
const OPERATION_KIND = /^(query|mutation|subscription)$/;

/** Whether a text is a document of operations and fragments. Each function below reads the rule that it is named for. */
export function isWellFormed(query: string): boolean {
  const tokens = (query.match(TOKENS) ?? []).filter((token) => !token.startsWith('#'));
  let position = 0;
  /** The definitions of variables may not use variables. */
  let isConstant = false;

  const accept = (wanted: string | RegExp): boolean => {
    const token = tokens[position] ?? '';
    const isMatch = typeof wanted === 'string' ? token === wanted : wanted.test(token);
    if (isMatch) position++;
    return isMatch;
  };

  const expect = (...sequence: (string | RegExp)[]): void => {
    if (!sequence.every(accept)) throw new SyntaxError();
  };

  const oneOrMore = (item: () => void, closing: string): void => {
    do item();
    while (!accept(closing));
  };

  const value = (): void => {
    if (!isConstant && accept('$')) expect(NAME);
    else if (accept('[')) while (!accept(']')) value();
    else if (accept('{')) while (!accept('}')) argument();
    else if (!accept(STRING) && !accept(NUMBER)) expect(NAME);
  };

  const argument = (): void => {
    expect(NAME, ':');
    value();
  };

  const directives = (): void => {
    while (accept('@')) {
      expect(NAME);
      if (accept('(')) oneOrMore(argument, ')');
    }
  };

  const type = (): void => {
    if (accept('[')) {
      type();
      expect(']');
    } else expect(NAME);
    accept('!');
  };

  const variable = (): void => {
    accept(STRING);
    expect('$', NAME, ':');
    type();
    isConstant = true;
    if (accept('=')) value();
    directives();
    isConstant = false;
  };

  const field = (): void => {
    expect(NAME);
    if (accept(':')) expect(NAME);
    if (accept('(')) oneOrMore(argument, ')');
    directives();
    if (tokens[position] === '{') selectionSet();
  };

  const fragment = (): void => {
    const hasTypeCondition = accept('on');
    if (hasTypeCondition) expect(NAME);
    const isSpread = !hasTypeCondition && accept(NAME);
    directives();
    if (!isSpread) selectionSet();
  };

  const selectionSet = (): void => {
    expect('{');
    oneOrMore(() => (accept('...') ? fragment() : field()), '}');
  };

  const heading = (): void => {
    accept(STRING);
    if (accept('fragment')) expect(FRAGMENT_NAME, 'on', NAME);
    else {
      expect(OPERATION_KIND);
      accept(NAME);
      if (accept('(')) oneOrMore(variable, ')');
    }
    directives();
  };

  const definition = (): void => {
    if (tokens[position] !== '{') heading();
    selectionSet();
  };

  try {
    do definition();
    while (position < tokens.length);
    return true;
  } catch {
    return false;
  }
}
