/**
 * The body of an upload: the operation, the map from field names to variable paths, and the files.
 *
 * It is a `Blob`, which refers to the files without reading them, and not a `FormData`: Node can hold two `FormData`
 * classes, and a `fetch` given the other one sends the text "[object FormData]".
 */
export const uploadBody = (operations: string, files: Map<Blob, string[]>): Blob => {
  const boundary = `rxgql${crypto.getRandomValues(new Uint32Array(4)).join('')}`;
  const field = (name: string | number, content: string | Blob, more = ''): (string | Blob)[] => [
    `--${boundary}\r\nContent-Disposition: form-data; name="${name}"${more}\r\n\r\n`,
    content,
    '\r\n',
  ];
  const describe = ({ name = 'blob', type }: Blob & { name?: string }): string =>
    `; filename="${name.replace(/["\\\r\n]/g, encodeURIComponent)}"\r\nContent-Type: ${type || 'application/octet-stream'}`;

  return new Blob(
    [
      ...field('operations', operations),
      ...field('map', JSON.stringify(Object.fromEntries([...files.values()].entries()))),
      ...[...files.keys()].flatMap((file, index) => field(index, file, describe(file))),
      `--${boundary}--\r\n`,
    ],
    { type: `multipart/form-data; boundary=${boundary}` },
  );
};
