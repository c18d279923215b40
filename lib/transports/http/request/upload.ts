// The bodies of uploads. In both forms, each file is a field that is named by its index.
import type { JsonCodec } from '../../../core/options.js';
import { textParams, type RequestParams } from '../../../core/request.js';

type Files = Map<Blob, string[]>;

function fileHeaders({ name = 'blob', type }: Blob & { name?: string }): string {
  const filename = name.replace(/["\\\r\n]/g, encodeURIComponent);
  return `; filename="${filename}"\r\nContent-Type: ${type || 'application/octet-stream'}`;
}

/** A `Blob` takes a file of another implementation for the text "[object File]", and would upload that in its place. */
function checkFiles(files: Files): void {
  for (const [file, [path = '']] of files) {
    // A file from another frame is no instance, and is taken all the same.
    const isTaken = (file as unknown) instanceof Blob || new Blob([file]).size === file.size;
    if (!isTaken) throw new TypeError(`The file at ${path} must be made with the global File or Blob`);
  }
}

/**
 * A `multipart/form-data` body. It is a `Blob`, which refers to the files without reading them, and not a `FormData`:
 * Node can hold two `FormData` classes, and a `fetch` given the other one sends the text "[object FormData]".
 */
function formData(texts: [name: string, text: string][], files: Files): Blob {
  checkFiles(files);
  const boundary = `rxgql${crypto.getRandomValues(new Uint32Array(4)).join('')}`;
  const field = (name: string | number, content: string | Blob, headers = ''): (string | Blob)[] => [
    `--${boundary}\r\nContent-Disposition: form-data; name="${name}"${headers}\r\n\r\n`,
    content,
    '\r\n',
  ];
  const parts = [
    ...texts.flatMap(([name, text]) => field(name, text)),
    ...[...files.keys()].flatMap((file, index) => field(index, file, fileHeaders(file))),
    `--${boundary}--\r\n`,
  ];
  return new Blob(parts, { type: `multipart/form-data; boundary=${boundary}` });
}

/** The GraphQL multipart request: the operation, a map from each file's field to its paths, and the files. */
export function standardUpload(params: RequestParams, files: Files, json: JsonCodec): Blob {
  const map = Object.fromEntries([...files.values()].entries());
  return formData(Object.entries({ operations: json.stringify(params), map: JSON.stringify(map) }), files);
}

/** Absinthe's form: each parameter is a field, and a variable holds the name of its file's field. */
export const absintheUpload = (params: RequestParams, files: Files, json: JsonCodec): Blob =>
  formData(textParams(params, json), files);
