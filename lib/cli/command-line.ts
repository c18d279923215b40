import { parseArgs } from 'node:util';
import { messageOf, UsageError } from './exit.js';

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
  /** The URL, or for a command that reads a schema the URL or file. */
  readonly target?: string;
  /** The file that holds the operation. */
  readonly file?: string;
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
  if (operands.length > (command === 'run' ? 2 : 1)) {
    throw new UsageError(`Too many arguments for ${synopsis}; put quotes around a value that has spaces`);
  }
  return { command, flags, target: operands[0], file: operands[1] };
}
