// Neptune as its guide describes it, on loopback and in front of a real Gremlin Server.
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { buffer } from 'node:stream/consumers';
import tls from 'node:tls';
import { generate } from 'selfsigned';
import WebSocket, { WebSocketServer } from 'ws';
import { connect } from '../../../src/store/connection/connect.js';
import { MAX_STEPS } from '../../support/native.js';
import { explain } from './explain.js';
import { HttpError, StandInLoader } from './loader.js';
import { signatureFault } from './signature.js';

export const LOAD_ROLE = 'arn:aws:iam::123456789012:role/kindred-load';
const REGION = 'us-east-1';
/** A cluster's two endpoints share a port, so the stand-in tells them apart by name. */
const WRITER_HOST = '127.0.0.1';
const READER_HOST = 'localhost';
const WRITES = /\["(addV|addE|mergeV|mergeE|property|drop)"/;
/** Each instruction but a modulator. */
const STEPS = /(?<="step":\[|\],)\["(?!by"|option")\w+"/g;
const UNSUPPORTED =
  /(?<!\\)\\u0000|"g:Lambda"|"g:Cardinality","@value":"list"|\["(connectedComponent|pageRank|shortestPath)"/;

/** The certificate is trusted in this process, as NODE_EXTRA_CA_CERTS would have it. It is still verified. */
async function trustedCertificate() {
  const altNames = [
    { type: 2, value: READER_HOST },
    { type: 7, ip: WRITER_HOST },
  ];
  const { cert, private: key } = await generate([{ name: 'commonName', value: 'stand-in' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    extensions: [{ name: 'subjectAltName', altNames }],
  });
  const { createSecureContext } = tls;
  tls.createSecureContext = (options) => createSecureContext({ ca: cert, ...options });
  return { cert, key, distrust: () => (tls.createSecureContext = createSecureContext) };
}

class StandIn {
  credentials = { region: REGION, accessKey: 'test', secretKey: 'secret', sessionToken: 'token' };
  engine = 'neptune';
  engineVersion = process.env.KINDRED_TEST_LINE === '3.8' ? '1.5.0.0' : '1.4.8.0';
  dictionaryGc = 'enabled';
  /** Gives what `explain` is to say of a script, besides what its steps imply. */
  plans = () => ({});
  /** So many of the reader's next traversals find nothing, as when it lags. */
  laggingReads = 0;
  queryTimeoutMs = 120_000;
  roles = [LOAD_ROLE];
  /** The headers of each accepted handshake, and each traversal with the endpoint that got it. */
  handshakes = [];
  traversals = [];
  /** Error codes for the next traversals. */
  errors = [];
  /** Traversals wait for this. */
  gate = Promise.resolve();
  /** For the loader's next calls: `{ method, status, code, message }`, or `{ method, lose: true }` to act unheard. */
  httpFaults = [];
  denyWrites = false;
  denyStatus = false;
  /** Counts failovers. A socket from an earlier one leads to what is now a replica. */
  era = 0;
  staleHandshakes = 0;

  /** As when DNS lags, the next `staleHandshakes` connections still reach the old writer. */
  failOver(staleHandshakes = 0) {
    this.era++;
    this.staleHandshakes = staleHandshakes;
  }

  /** As when an instance restarts. */
  dropSockets() {
    for (const client of this.sockets.clients) client.terminate();
  }

  upgrade(request, socket, head) {
    const fault = signatureFault(request, '', { service: 'neptune-db', ...this.credentials });
    if (fault || request.url !== '/gremlin') {
      socket.end(`HTTP/1.1 ${fault ? '403 Forbidden' : '404 Not Found'}\r\nContent-Length: 0\r\n\r\n`);
      return;
    }
    this.handshakes.push(request.headers);
    const role = request.headers.host.startsWith(READER_HOST) ? 'reader' : 'writer';
    const era = role === 'writer' && this.staleHandshakes-- <= 0 ? this.era : -1;
    this.sockets.handleUpgrade(request, socket, head, (client) => this.relay(client, role, era));
  }

  /** Whether a driver of the other TinkerPop line wrote it. Only 3.8's names the class of a strategy. */
  isForeign({ '@value': { source = [] } }) {
    const options = source.find(([name]) => name === 'withStrategies')?.[1]['@value'];
    return options !== undefined && 'fqcn' in options !== Number(this.engineVersion.split('.')[1]) >= 5;
  }

  relay(client, role, era) {
    const upstream = new WebSocket(this.graph.url, { headers: this.graphHeaders });
    const opened = new Promise((resolve) => upstream.on('open', resolve));
    const refuse = (requestId, code) => {
      const message = JSON.stringify({
        code,
        requestId,
        detailedMessage: 'It concerns email:ann@example.com',
      });
      client.send(JSON.stringify({ requestId, status: { code: 500, message }, result: { data: null } }));
    };
    client.on('message', async (data) => {
      const text = data.subarray(data[0] + 1).toString();
      const { requestId, args } = JSON.parse(text);
      const writes = WRITES.test(text);
      this.traversals.push({ role, writes, args });
      const code =
        this.errors.shift() ?? (args.evaluationTimeout > this.queryTimeoutMs && 'InvalidParameterException');
      if (code) return refuse(requestId['@value'], code);
      if (UNSUPPORTED.test(text)) return refuse(requestId['@value'], 'UnsupportedOperationException');
      if (this.isForeign(args.gremlin)) return refuse(requestId['@value'], 'MalformedQueryException');
      if (text.match(STEPS)?.length > MAX_STEPS) return refuse(requestId['@value'], 'QueryTooLargeException');
      if (role === 'reader' && this.laggingReads > 0) {
        this.laggingReads--;
        return client.send(JSON.stringify({ requestId, status: { code: 204 }, result: { data: null } }));
      }
      if (writes && era !== this.era) return refuse(requestId['@value'], 'ReadOnlyViolationException');
      if (writes && this.denyWrites) return refuse(requestId['@value'], 'AccessDeniedException');
      await Promise.all([opened, this.gate]);
      upstream.send(data);
    });
    upstream.on('message', (data) => {
      const { requestId, status } = JSON.parse(data.toString());
      if (status.code < 300) client.send(data);
      else if (status.code === 598) refuse(requestId, 'TimeLimitExceededException');
      else if (/^Conflict/.test(status.message)) refuse(requestId, 'ConcurrentModificationException');
      else if (/already exists/.test(status.message)) refuse(requestId, 'ConstraintViolationException');
      else refuse(requestId, 'InternalFailureException');
    });
    for (const event of ['close', 'error']) {
      client.on(event, () => upstream.terminate());
      upstream.on(event, () => client.terminate());
    }
  }

  async answer(request, body) {
    const { pathname, searchParams } = new URL(request.url, 'https://stand-in');
    const [, resource, id] = pathname.split('/');
    const isReader = request.headers.host.startsWith(READER_HOST);
    if (resource === 'status') {
      if (this.denyStatus) throw new HttpError(403, 'AccessDeniedException', 'No GetEngineStatus');
      const settings = { clusterQueryTimeoutInMs: String(this.queryTimeoutMs) };
      const role = isReader ? 'reader' : 'writer';
      const labMode = { DictionaryGC: this.dictionaryGc && `{Mode=${this.dictionaryGc},Concurrency=1}` };
      return { status: 'healthy', dbEngineVersion: `${this.engineVersion}.R1`, role, settings, labMode };
    }
    if (pathname === '/gremlin/explain') {
      const { gremlin } = JSON.parse(body.toString());
      return explain(gremlin, this.plans(gremlin));
    }
    if (request.method === 'POST' && isReader) {
      const message = 'Start new load operation not permitted on a read replica instance';
      throw new HttpError(405, 'MethodNotAllowedException', message);
    }
    let payload;
    if (request.method === 'POST') payload = await this.loader.start(JSON.parse(body.toString()));
    else if (request.method === 'DELETE') this.loader.cancel(id);
    else payload = id ? this.loader.status(id, searchParams) : this.loader.list(searchParams);
    return { status: '200 OK', payload };
  }

  async serve(request, response) {
    const body = await buffer(request);
    const isForLoader = request.url.startsWith('/loader');
    const fault =
      isForLoader && this.httpFaults[0]?.method === request.method ? this.httpFaults.shift() : undefined;
    response.setHeader('content-type', 'application/json');
    try {
      const denial = signatureFault(request, body, { service: 'neptune-db', ...this.credentials });
      if (denial) throw new HttpError(403, 'AccessDeniedException', denial);
      if (fault?.status)
        throw new HttpError(fault.status, fault.code ?? 'BadRequestException', fault.message);
      const reply = await this.answer(request, body);
      if (fault?.lose) request.socket.destroy();
      else response.end(typeof reply === 'string' ? reply : JSON.stringify(reply));
    } catch ({ status = 500, code = 'InternalFailureException', message }) {
      response.writeHead(status).end(JSON.stringify({ code, detailedMessage: message, requestId: 'r' }));
    }
  }

  /** The management API's DescribeDBClusters. */
  async describe(request, response) {
    const body = await buffer(request);
    const error = (status, code) =>
      response.writeHead(status).end(`<ErrorResponse><Error><Code>${code}</Code></Error></ErrorResponse>`);
    if (signatureFault(request, body, { service: 'rds', ...this.credentials }))
      return error(403, 'AccessDenied');
    const name = new URLSearchParams(body.toString()).get('DBClusterIdentifier');
    if (name !== 'kindred') return error(404, 'DBClusterNotFoundFault');
    const roles = this.roles.map(
      (arn) => `<DBClusterRole><RoleArn>${arn}</RoleArn><Status>ACTIVE</Status></DBClusterRole>`,
    );
    response.end(`<DescribeDBClustersResponse><DescribeDBClustersResult><DBClusters><DBCluster>
      <Engine>${this.engine}</Engine><EngineVersion>${this.engineVersion}</EngineVersion><Status>available</Status>
      <Endpoint>${WRITER_HOST}</Endpoint><ReaderEndpoint>${READER_HOST}</ReaderEndpoint><Port>${this.port}</Port>
      <IAMDatabaseAuthenticationEnabled>true</IAMDatabaseAuthenticationEnabled>
      <AssociatedRoles>${roles.join('')}</AssociatedRoles>
    </DBCluster></DBClusters></DescribeDBClustersResult></DescribeDBClustersResponse>`);
  }
}

/** Until it stops, the AWS_* variables point at it. `env` holds the settings that name it. */
export async function startNeptune(graph, s3) {
  const { cert, key, distrust } = await trustedCertificate();
  const connection = connect(graph);
  const neptune = new StandIn();
  const data = https.createServer({ cert, key }, (request, response) => neptune.serve(request, response));
  const management = http.createServer((request, response) => neptune.describe(request, response));
  data.on('upgrade', (...args) => neptune.upgrade(...args));
  for (const server of [data, management]) await once(server.listen(0, '127.0.0.1'), 'listening');

  const before = { ...process.env };
  const aws = {
    AWS_ENDPOINT_URL_NEPTUNE: `http://127.0.0.1:${management.address().port}`,
    AWS_SECRET_ACCESS_KEY: neptune.credentials.secretKey,
    AWS_SESSION_TOKEN: neptune.credentials.sessionToken,
  };
  Object.assign(process.env, aws);
  return Object.assign(neptune, {
    graph,
    graphHeaders: await graph.headers?.(),
    port: data.address().port,
    certificate: cert,
    distrust,
    sockets: new WebSocketServer({ noServer: true }),
    loader: new StandInLoader({ s3, connection, role: LOAD_ROLE, region: REGION }),
    env: { KINDRED_NEPTUNE_CLUSTER: 'kindred', KINDRED_NEPTUNE_STAGING: `${s3.url}/staging/` },
    async stop() {
      for (const name of Object.keys(aws)) delete process.env[name];
      process.env.AWS_SECRET_ACCESS_KEY = before.AWS_SECRET_ACCESS_KEY;
      distrust();
      neptune.dropSockets();
      for (const server of [data, management]) server.close().closeAllConnections();
      await connection.close();
    },
  });
}
