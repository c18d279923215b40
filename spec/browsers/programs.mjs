import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const DEBIAN_PACKAGES = 'chromium-headless-shell firefox-esr webkit2gtk-driver xvfb xauth fonts-dejavu-core dbus-x11';

/** The path of the first of some programs that is on the PATH. */
export function findProgram(...names) {
  const folders = process.env.PATH.split(delimiter);
  const path = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!path) throw new Error(`${names[0]} is not on the PATH. On Debian: apt-get install ${DEBIAN_PACKAGES}`);
  return path;
}
