import { parseArgs } from 'node:util';
import { messageOf, UsageError } from './exit.js';
import { isUrl } from './input/endpoint.js';

const text = { type: 'string' } as const;
const texts = { type: 'string', multiple: true } as const;
const toggle = { type: 'boolean' } as const;

const COMMON = {
  header: { ...texts, short: 'H' },
  'connection-params': texts,
  'api-key': text,
  token: text,
  jwt: text,
  'auth-in': text,
  channel: text,
  transport: { ...text, short: 't' },
  timeout: text,
  'idle-timeout': text,
  retry: text,
  ca: text,
  cert: text,
  key: text,
  insecure: toggle,
  proxy: text,
  verbose: toggle,
  quiet: toggle,
  help: { ...toggle, short: 'h' },
  version: toggle,
} as const;

const TO_FILE = { output: { ...text, short: 'o' }, check: toggle } as const;
const TO_MODULE = { ...TO_FILE, scalar: texts, name: text } as const;

const OWN = {
  run: {
    query: { ...text, short: 'q' },
    var: { ...texts, short: 'v' },
    variables: texts,
    'operation-name': text,
    take: { ...text, short: 'n' },
  },
  schema: { ...TO_FILE, json: toggle },
  types: TO_MODULE,
  dsl: TO_MODULE,
} as const;

const options = { ...COMMON, ...OWN.run, ...OWN.schema, ...TO_MODULE };

export type Flags = ReturnType<typeof parseArgs<{ options: typeof options }>>['values'];

export interface CommandLine {
  readonly command: keyof typeof OWN;
  readonly flags: Flags;
  /** The URL and the operation's file. A command that reads a schema has a URL, or any number of files and folders. */
  readonly operands: readonly string[];
}

const isCommand = (word: string): word is CommandLine['command'] => word !== 'run' && Object.hasOwn(OWN, word);

const parse = (argv: readonly string[]): { values: Flags; positionals: string[] } => {
  try {
    return parseArgs({ args: [...argv], options, allowPositionals: true });
  } catch (error) {
    throw new UsageError(`${messageOf(error).replace(/\. To specify a positional[^]*/, '')}; see rxgql --help`);
  }
};

export function parseCommandLine(argv: readonly string[]): CommandLine {
  const { values: flags, positionals } = parse(argv);
  const [first = ''] = positionals;
  const command = isCommand(first) ? first : 'run';
  const operands = positionals.slice(command === 'run' ? 0 : 1);
  const synopsis = command === 'run' ? 'rxgql URL [FILE]' : `rxgql ${command}`;

  const stray = Object.keys(flags).find((flag) => !(flag in COMMON || flag in OWN[command]));
  if (stray) throw new UsageError(`--${stray} is not an option of ${synopsis}; see rxgql --help`);
  // They are not quoted, since they may be the rest of a header that holds a credential.
  const tooMany = `Too many arguments for ${synopsis}; put quotes around a value that has spaces`;
  if (command === 'run' && operands.length > 2) throw new UsageError(tooMany);
  if (command !== 'run' && operands.length > 1 && operands.some(isUrl)) {
    throw new UsageError(`${tooMany}, and give a URL without other URLs or files`);
  }
  return { command, flags, operands };
}
