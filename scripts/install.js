// Installs the pinned packages if they are missing.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const root = new URL('..', import.meta.url);
const readJson = (file) => JSON.parse(readFileSync(new URL(file, root), 'utf8'));
const { dependencies, devDependencies, engines } = readJson('package.json');

const leastNode = engines.node.replace('>=', '');
if (process.versions.node.localeCompare(leastNode, 'en', { numeric: true }) < 0) {
  console.error(`kindred: Node ${leastNode} or later is needed, and this is ${process.versions.node}.`);
  process.exit(1);
}

// npm hands --global on to the install that prepares a git URL, which then overwrites the one under way.
if (process.env._PACOTE_NO_PREPARE_ && process.env.npm_config_global === 'true') {
  console.error('kindred: to install from git globally, use `npm install -g "$(npm pack -s URL)"`.');
  process.exit(1);
}

const isInstalled = ([name, version]) => {
  const file = `node_modules/${name}/package.json`;
  // An alias is pinned as npm:NAME@VERSION.
  return existsSync(new URL(file, root)) && readJson(file).version === version.split('@').at(-1);
};

if (!Object.entries({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  console.error('Installing packages...');
  const args = ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
  // As `prepare`, this would inherit the flag of `npm pack --dry-run`.
  if (spawnSync('npm', [...args, '--no-dry-run'], { cwd: root, stdio: ['ignore', 2, 2] }).status !== 0) {
    console.error('kindred: `npm ci` failed; its messages are above.');
    process.exit(1);
  }
}
