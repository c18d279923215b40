// Runs `ng build`, and takes a warning for a failure: rxgql must cause none, in the browser's bundle or the server's.
import { spawnSync } from 'node:child_process';

const { status, stdout, stderr } = spawnSync('ng build', { shell: true, encoding: 'utf8' });
process.stdout.write(stdout);
process.stderr.write(stderr);
if (status !== 0 || (stdout + stderr).includes('WARNING')) process.exit(1);
