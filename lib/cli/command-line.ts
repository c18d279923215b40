import { parseArgs } from 'node:util';
import { messageOf, UsageError } from './exit.js';

const text = { type: 'string' } as const;
const texts = { type: 'string', multiple: true } as const;
const toggle = { type: 'boolean' } as const;

const COMMON = {
  header: { ...texts, short: 'H' },
  'connection-params': texts,
  transport: { ...text, short: 't' },
  timeout: text,
  'idle-timeout': text,
  retry: text,
  ca: text,
  cert: text,
  key: text,
  insecure: toggle,
  proxy: text,
  quiet: toggle,
  help: { ...toggle, short: 'h' },
  version: toggle,
} as const;

const output = { ...text, short: 'o' } as const;

const OWN = {
  run: {
    query: { ...text, short: 'q' },
    var: { ...texts, short: 'v' },
    variables: texts,
    'operation-name': text,
    take: { ...text, short: 'n' },
  },
  schema: { json: toggle, output },
  types: { scalar: texts, name: text, output },
} as const;

const options = { ...COMMON, ...OWN.run, ...OWN.schema, ...OWN.types };

export type Flags = ReturnType<typeof parseArgs<{ options: typeof options }>>['values'];

export interface CommandLine {
  readonly command: keyof typeof OWN;
  readonly flags: Flags;
  /** The URL, or for `schema` and `types` the URL or file. */
  readonly target?: string;
  /** The file that holds the operation. */
  readonly file?: string;
}

const SYNOPSES = { run: 'rxgql URL [FILE]', schema: 'rxgql schema', types: 'rxgql types' };

const parse = (argv: readonly string[]): { values: Flags; positionals: string[] } => {
  try {
    return parseArgs({ args: [...argv], options, allowPositionals: true });
  } catch (error) {
    throw new UsageError(`${messageOf(error).replace(/\. To specify a positional[^]*/, '')}; see rxgql --help`);
  }
};

export function parseCommandLine(argv: readonly string[]): CommandLine {
  const { values: flags, positionals } = parse(argv);
  const [first] = positionals;
  const command = first === 'schema' || first === 'types' ? first : 'run';
  const operands = positionals.slice(command === 'run' ? 0 : 1);

  const stray = Object.keys(flags).find((flag) => !(flag in COMMON || flag in OWN[command]));
  if (stray) throw new UsageError(`--${stray} is not an option of ${SYNOPSES[command]}; see rxgql --help`);
  // They are not quoted, since they may be the rest of a header that holds a credential.
  if (operands.length > (command === 'run' ? 2 : 1)) {
    throw new UsageError(`Too many arguments for ${SYNOPSES[command]}; put quotes around a value that has spaces`);
  }
  return { command, flags, target: operands[0], file: operands[1] };
}
