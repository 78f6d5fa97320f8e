import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { posix } from 'node:path';
import ts from 'typescript';
import { packagePath } from '../../src/adapters/runtime/package.js';

// These read dist/, which `npm test` builds first. scripts/check-package.js does the real installs.

const read = (file) => readFileSync(packagePath(file), 'utf8');
const filesIn = (folder) => readdirSync(packagePath(folder), { recursive: true });
const manifest = JSON.parse(read('package.json'));

let packed;
beforeAll(() => {
  const args = ['pack', '--dry-run', '--json', '--ignore-scripts', '--offline', '--no-update-notifier'];
  const output = execFileSync('npm', args, { cwd: packagePath(''), encoding: 'utf8', stdio: 'pipe' });
  packed = JSON.parse(output)[0].files.map(({ path }) => path);
});

/** Static and dynamic imports, and what goes through `createRequire`. */
function importsOf(file) {
  const text = read(file);
  const resolved = [...text.matchAll(/createRequire\(import\.meta\.url\)(?:\.resolve)?\(\s*'(.+?)'/g)].map(
    ([, name]) => name,
  );
  return [...ts.preProcessFile(text, true, true).importedFiles.map(({ fileName }) => fileName), ...resolved];
}
const packageOf = (specifier) => /^(@[^/]+\/)?[^/]+/.exec(specifier)[0];
const isRelative = (specifier) => specifier.startsWith('.');
const serverFiles = () => packed.filter((file) => /^dist\/(?!console\/).*\.js$/.test(file));

test('the package holds all that the command reads', () => {
  const ending = (folder, extension, as = folder) =>
    filesIn(folder)
      .filter((file) => file.endsWith(extension))
      .map((file) => `${as}/${file}`);
  const needed = [
    manifest.bin.kindred,
    ...Object.values(manifest.exports['.']).map((file) => posix.normalize(file)),
    'dist/console/index.html',
    'openapi.yaml',
    'infra/gremlin/pom.xml',
    ...ending('infra/gremlin', '.java'),
    ...ending('src', '.sql', 'dist'),
    ...serverFiles().flatMap((file) =>
      importsOf(file)
        .filter(isRelative)
        .map((specifier) => posix.join(posix.dirname(file), specifier)),
    ),
  ];
  expect(needed.filter((file) => !packed.includes(file))).toEqual([]);
  expect(read(manifest.bin.kindred)).toMatch(/^#!\/usr\/bin\/env node\n/);
});

test('it holds no tests, stack, data or build leftovers', () => {
  const wanted =
    /^(dist\/|docs\/|policies\/|infra\/gremlin\/(pom\.xml$|src\/)|(package\.json|openapi\.yaml|README\.md|LICENSE|NOTICE)$)/;
  expect(packed.filter((file) => !wanted.test(file))).toEqual([]);
  const sourceOf = (file) => packagePath(file.replace(/^dist/, 'src').replace(/js$/, 'ts'));
  expect(serverFiles().filter((file) => !existsSync(sourceOf(file)))).toEqual([]);
});

test('the runtime dependencies are exactly what is imported, each pinned', () => {
  const imported = serverFiles()
    .flatMap(importsOf)
    .filter((specifier) => !isRelative(specifier) && !isBuiltin(specifier))
    .map(packageOf);
  expect([...new Set(imported)].sort()).toEqual(Object.keys(manifest.dependencies).sort());
  expect(
    Object.values(manifest.dependencies).filter(
      (version) => !/^(npm:\w+@)?\d+\.\d+\.\d+(-[\w.]+)?$/.test(version),
    ),
  ).toEqual([]);
  expect(
    imported.filter((name) => /cdk|constructs|jest|fast-check|playwright|typescript/.test(name)),
  ).toEqual([]);
});

test('the client and its types import nothing of the server, nor of Node', () => {
  const files = packed.filter((file) => file.startsWith('dist/client/'));
  const foreign = files.flatMap(importsOf).filter((specifier) => !/^\.\/[\w-]+\.js$/.test(specifier));
  expect([...new Set(foreign)]).toEqual(['openapi-fetch']);
});
