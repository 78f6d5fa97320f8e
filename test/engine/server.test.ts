import { randomUUID } from 'node:crypto';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import gremlin from 'gremlin';
import WebSocket from 'ws';
import { connect } from '../../src/store/connection/connect.js';
import { __, add, P, T } from '../../src/store/gremlin.js';
import { packagePath } from '../../src/adapters/runtime/package.js';
import { eventually, range, useServers } from './support.js';

const servers = useServers();
let server;
beforeAll(async () => {
  server = await servers.start();
});

const MIME_TYPE = 'application/vnd.gremlin-v3.0+json';
const framed = (text) => Buffer.from(String.fromCharCode(MIME_TYPE.length) + MIME_TYPE + text);

async function statusOf(frame) {
  const socket = new WebSocket(server.url, { headers: await server.headers() });
  await once(socket, 'open');
  socket.send(frame);
  const [reply] = await once(socket, 'message');
  socket.close();
  return JSON.parse(reply).status;
}

describe('the door', () => {
  test.each([
    ['no secret', async () => ({})],
    ['a wrong secret', async () => ({ authorization: 'Bearer guess' })],
    [
      'the secret, from a web page',
      async () => ({ ...(await server.headers()), origin: 'http://localhost' }),
    ],
  ])('is shut to %s', async (_, headers) => {
    const connection = connect({ url: server.url, headers });
    const query = { name: 'test', access: 'read', deadline: Date.now() + 60_000, build: (g) => g.V() };
    await expect(connection.run(query)).rejects.toMatchObject({ serverCode: 'Http403' });
    await connection.close();
  });

  test('is on loopback, and its secret is in neither the command line nor the environment', async () => {
    expect(new URL(server.url).hostname).toBe('127.0.0.1');
    const secret = (await server.headers()).authorization.replace('Bearer ', '');
    expect(secret).toHaveLength(43);
    const ps = spawn('ps', ['eww', '-p', String(server.pid)]);
    const shown = Buffer.concat(await ps.stdout.toArray()).toString();
    expect(shown).toContain('kindred.Main');
    expect(shown).not.toContain(secret);
  });

  test('lets in no script', async () => {
    const client = new gremlin.driver.Client(server.url, { headers: await server.headers() });
    await expect(client.submit('1 + 1')).rejects.toThrow(/no scripts or lambdas/);
    await client.close();
  });

  test('lets in no lambda, and no step that reaches a file or a service', async () => {
    const file = join(servers.folder(), 'graph.json');
    const lambda = {
      '@type': 'g:Lambda',
      '@value': { script: 'it', language: 'gremlin-groovy', arguments: 1 },
    };
    for (const [step, message] of [
      [
        [
          ['inject', 1],
          ['map', lambda],
        ],
        /no scripts or lambdas/,
      ],
      [[['io', file], ['write']], /no io\(\)/],
      [
        [
          ['inject', 1],
          ['call', 'tinker.search'],
        ],
        /no call\(\)/,
      ],
    ]) {
      const args = { gremlin: { '@type': 'g:Bytecode', '@value': { step } } };
      const status = await statusOf(
        framed(JSON.stringify({ requestId: randomUUID(), op: 'bytecode', args })),
      );
      expect(status).toMatchObject({ code: 498, message: expect.stringMatching(message) });
    }
    expect(existsSync(file)).toBe(false);
  });

  test('answers a malformed frame with an error, and carries on', async () => {
    for (const frame of [Buffer.from([1]), framed(''), framed('{"args":{"gremlin":{"@type"'), framed('[]')]) {
      expect(await statusOf(frame)).toMatchObject({ code: 498 });
    }
    expect(await server.run((g) => g.inject(1))).toEqual([1]);
  });
});

test('a write that passes its deadline is stopped and undone', async () => {
  const endless = (g) => g.addV().property(T.id, 'late').repeat(__.identity()).until(__.has('never'));
  await expect(server.run(endless, 300)).rejects.toMatchObject({ failure: 'timeout' });
  expect(await server.run((g) => g.V('late').count())).toEqual([0]);
});

describe('beside 100,000 holders of one identifier, all in one bucket', () => {
  const HOLDERS = 100_000;
  beforeAll(async () => {
    await server.run((g) =>
      g.addV().property(T.id, 'hub').addE('rare').from_(__.addV().property('lookup', 'few')).id(),
    );
    await server.run((g) =>
      add(g.inject(range(HOLDERS)).unfold().addV('customer'), 'lookup', 'many')
        .addE('card')
        .to(__.V('hub'))
        .count(),
    );
  });

  // Each runs 50,000 times. One that went through all the holders would take many minutes, and time out.
  const TIMES = 50_000;
  test.each([
    ['the first holders', () => __.V('hub').in_('card', 'email').limit(3), 3],
    ['the first edges', () => __.V('hub').inE('card').limit(3), 3],
    ['edges of another label', () => __.V('hub').in_('rare'), 1],
    ['the start of a bucket', () => __.V().has('lookup', 'many').limit(3), 3],
    [
      'the start of two buckets',
      () => __.V().hasLabel('customer').has('lookup', P.within('many', 'few')).limit(3),
      3,
    ],
    ['a small bucket', () => __.V().has('lookup', 'few'), 1],
    ['an empty bucket', () => __.V().has('lookup', P.within('none', 'nothing')), 0],
  ])('reading %s takes no scan', async (_, read, found) => {
    const counts = await server.run((g) => g.inject(range(TIMES)).unfold().local(read().count()).sum());
    expect(counts).toEqual([TIMES * found]);
  });

  test('the search for customers in no bucket finds the one who leaves theirs', async () => {
    const unfiled = () => server.run((g) => g.V().hasLabel('customer').hasNot('lookup').count());
    expect(await unfiled()).toEqual([0]);
    await server.run((g) => g.V().has('lookup', 'many').limit(1).properties('lookup').drop());
    expect(await unfiled()).toEqual([1]);
  });

  test('adding an edge, merging it by id and dropping it take no scan', async () => {
    const edge = __.V('hub').addE('card').from_(__.V().has('lookup', 'few')).property(T.id, 'edge');
    const cycle = edge.mergeE(new Map([[T.id, 'edge']])).sideEffect(__.drop());
    expect(await server.run((g) => g.inject(range(TIMES)).unfold().local(cycle).count())).toEqual([TIMES]);
    expect(await server.run((g) => g.V('hub').inE('card').count())).toEqual([HOLDERS]);
  });
});

test('a taken port gets one clear line', async () => {
  const port = Number(new URL(server.url).port);
  await expect(servers.start({ port })).rejects.toThrow(
    `The local graph cannot listen on port ${port}: it is taken or not allowed.`,
  );
});

test('kill -9 of the service ends its server', async () => {
  const script = `
    const { startLocalGraph } = await import(${JSON.stringify(packagePath('src/adapters/local-server/index.ts'))});
    console.log((await startLocalGraph({ dataDir: process.argv[1], heap: '128m' })).pid);`;
  const args = ['--import', 'tsx', '--input-type=module', '--eval', script, servers.folder()];
  const service = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const pid = Number.parseInt((await once(service.stdout, 'data'))[0]);
  const state = async () =>
    Buffer.concat(await spawn('ps', ['-o', 'stat=', '-p', String(pid)]).stdout.toArray()).toString();
  expect(await state()).toMatch(/[RS]/);
  service.kill('SIGKILL');
  // In a container, nobody may collect an orphan that has ended.
  await eventually(async () => expect(await state()).toMatch(/^$|Z/));
});
