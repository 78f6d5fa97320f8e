import { randomUUID } from 'node:crypto';
import { gunzipSync } from 'node:zlib';
import { ListObjectsV2Command } from '@aws-sdk/client-s3';
import { __, cardinality, T } from '../../../src/store/gremlin.js';
import { readLoadFile } from './csv.js';

const ACTIVE = ['LOAD_IN_QUEUE', 'LOAD_IN_PROGRESS'];

export class HttpError extends Error {
  constructor(status, code, detailedMessage) {
    super(detailedMessage);
    Object.assign(this, { status, code });
  }
}

const badRequest = (message) => new HttpError(400, 'BadRequestException', message);
const flag = (value, otherwise) => (value === undefined ? otherwise : String(value).toUpperCase() === 'TRUE');

/** The bulk loader: it reads S3 and writes to a real Gremlin Server, one load at a time. */
export class StandInLoader {
  loads = [];
  /** A load waits for this once it has stored its vertices, before its edges. */
  gate = Promise.resolve();
  /**
   * Each load takes the next. `{ status, feed, errors }` ends it so before its edges, `{ skip }` fails the rows it picks,
   * and `{ falseFailures }` has so many polls say that it failed while it is still loading.
   */
  scripts = [];
  queue = Promise.resolve();

  constructor(options) {
    this.options = options;
  }

  /** Holds loads in progress until the function that it returns is called. */
  hold() {
    let release;
    this.gate = new Promise((resolve) => (release = resolve));
    return release;
  }

  async start(request) {
    const { s3, role, region } = this.options;
    for (const name of ['source', 'format', 'iamRoleArn', 'region']) {
      if (!request[name]) throw new HttpError(400, 'MissingParameterException', `${name} is required`);
    }
    if (request.format !== 'csv') throw badRequest('Only csv is imitated');
    if (request.iamRoleArn !== role) throw badRequest("Couldn't find the AWS credential for iam_role_arn");
    if (request.region !== region) throw badRequest(`Bucket is not in provided Region (${request.region})`);
    const [, bucket, prefix] = /^s3:\/\/([^/]+)\/?(.*)$/.exec(request.source);
    if (bucket !== s3.bucket) throw badRequest('S3 bucket not found for source');
    const { Contents = [] } = await s3.client.send(
      new ListObjectsV2Command({ Bucket: bucket, Prefix: prefix }),
    );
    if (Contents.length === 0) throw badRequest(`The source ${request.source} does not exist/not reachable`);
    if (this.loads.some(({ status }) => ACTIVE.includes(status)) && !flag(request.queueRequest, false)) {
      throw badRequest('Max concurrent load limit breached');
    }
    const resumed =
      request.mode !== 'NEW' && this.loads.some((load) => load.request.source === request.source);
    const keys = resumed ? [] : Contents.map(({ Key }) => Key);
    const load = { id: randomUUID(), request, keys, status: 'LOAD_IN_QUEUE', errors: [], files: {} };
    const { falseFailures = 0, ...script } = this.scripts.shift() ?? {};
    this.loads.push(Object.assign(load, { falseFailures }));
    this.queue = this.queue.then(() => this.run(load, script));
    return { loadId: load.id };
  }

  list(query) {
    const limit = Number(query.get('limit') ?? 100);
    if (!(limit >= 1 && limit <= 100)) throw badRequest('The limit must be from 1 to 100');
    return {
      loadIds: this.loads
        .map(({ id }) => id)
        .reverse()
        .slice(0, limit),
    };
  }

  status(id, query) {
    const load = this.find(id);
    const status =
      load.status === 'LOAD_IN_PROGRESS' && load.falseFailures-- > 0 ? 'LOAD_FAILED' : load.status;
    const { request, keys, feed = status, errors, unlisted = 0 } = load;
    // A load that reached its end has failed only in the files that had errors.
    const clean = load.isAtEnd
      ? keys.filter((key) => !errors.some(({ fileName }) => fileName.endsWith(key))).length
      : 0;
    const parsingErrors = errors.filter(({ errorCode }) => errorCode === 'PARSING_ERROR').length;
    const counts = {
      parsingErrors,
      datatypeMismatchErrors: 0,
      insertErrors: errors.length - parsingErrors + unlisted,
    };
    const size = Number(query.get('errorsPerPage') ?? 10);
    const first = (Number(query.get('page') ?? 1) - 1) * size;
    const errorLogs = errors.slice(first, first + size);
    return {
      feedCount: [
        ['LOAD_COMPLETED', clean],
        [feed, keys.length - clean],
      ].flatMap(([each, count]) => (count > 0 ? { [each]: count } : [])),
      overallStatus: { fullUri: request.source, runNumber: 1, retryNumber: 0, status, ...counts },
      ...(flag(query.get('errors') ?? undefined, false) && {
        errors: { startIndex: first + 1, endIndex: first + errorLogs.length, loadId: id, errorLogs },
      }),
    };
  }

  cancel(id) {
    const load = this.find(id);
    if (!ACTIVE.includes(load.status)) throw badRequest('The load is not active');
    load.status = 'LOAD_CANCELLED_BY_USER';
  }

  find(id) {
    const load = this.loads.find((each) => each.id === id);
    if (!load) throw new HttpError(404, 'BulkLoadIdNotFoundException', 'The load id was not found');
    return load;
  }

  async run(load, script) {
    if (load.status !== 'LOAD_IN_QUEUE') return;
    load.status = 'LOAD_IN_PROGRESS';
    const ending = await this.loadFiles(load, script).catch(() => ({ status: 'LOAD_UNEXPECTED_ERROR' }));
    if (load.status === 'LOAD_IN_PROGRESS') Object.assign(load, ending);
  }

  async loadFiles(load, { skip, ...ending }) {
    const { s3 } = this.options;
    const files = [];
    for (const key of load.keys) {
      const bytes = await s3.get(key).catch(() => undefined);
      if (!bytes) return { status: 'LOAD_FAILED', feed: 'LOAD_DATA_FAILED_DUE_TO_FEED_MODIFIED_OR_DELETED' };
      const fileName = `${s3.url}/${key}`;
      load.files[key] = (key.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString();
      try {
        files.push({ fileName, ...readLoadFile(load.files[key]) });
      } catch ({ message }) {
        load.errors.push({ errorCode: 'PARSING_ERROR', errorMessage: message, fileName, recordNum: 0 });
        return { status: 'LOAD_FAILED' };
      }
    }
    const [vertices, edges] = [false, true].map((kind) => files.filter(({ isEdges }) => isEdges === kind));
    if (!(await this.loadRows(load, vertices, skip))) return { status: 'LOAD_FAILED' };
    load.hasVertices = true;
    await this.gate;
    if (ending.status) return ending;
    const isAtEnd = await this.loadRows(load, edges, skip);
    // As users of real clusters report, one refused record fails the whole, even with failOnError off.
    return { isAtEnd, status: isAtEnd && load.errors.length === 0 ? 'LOAD_COMPLETED' : 'LOAD_FAILED' };
  }

  /** False if the load must stop. Like Neptune, it keeps what it has stored by then. */
  async loadRows(load, files, skip) {
    for (const { fileName, isEdges, rows } of files) {
      for (const row of rows) {
        if (load.status !== 'LOAD_IN_PROGRESS') return false;
        const unread = row.error !== undefined || skip?.(row);
        const errorCode = unread
          ? 'PARSING_ERROR'
          : await (isEdges ? this.putEdge(row) : this.putVertex(row));
        if (!errorCode) continue;
        const errorMessage = `Could not load ${row.error ?? JSON.stringify(row)}`;
        load.errors.push({ errorCode, errorMessage, fileName, recordNum: unread ? row.recordNum : 0 });
        if (flag(load.request.failOnError, true)) return false;
      }
    }
    return true;
  }

  gremlin(build) {
    return this.options.connection.run({
      name: 'load',
      build,
      access: 'write',
      deadline: Date.now() + 60_000,
    });
  }

  async putVertex({ id, label, properties }) {
    const singles = properties.filter(({ single }) => single);
    const [stored] = singles.length > 0 ? await this.gremlin((g) => g.V(id).valueMap()) : [];
    if (violates(singles, stored)) return 'SINGLE_CARDINALITY_VIOLATION';
    await this.gremlin((g) =>
      properties.reduce(
        (vertex, { name, value }) => vertex.property(cardinality.set, name, value),
        g.V(id).fold().coalesce(__.unfold(), __.addV(label).property(T.id, id)),
      ),
    );
  }

  async putEdge({ id, from, to, label, properties }) {
    const ends = await this.gremlin((g) => g.V(from, to).id());
    if (!ends.includes(from) || !ends.includes(to)) return 'FROM_OR_TO_VERTEX_ARE_MISSING';
    const [edge] = await this.gremlin((g) =>
      g.E(id).project('from', 'to', 'values').by(__.outV().id()).by(__.inV().id()).by(__.valueMap()),
    );
    if (edge && (edge.get('from') !== from || edge.get('to') !== to)) return 'ID_ASSIGNED_TO_MULTIPLE_EDGES';
    if (violates(properties, edge?.get('values'))) return 'SINGLE_CARDINALITY_VIOLATION';
    await this.gremlin((g) =>
      properties.reduce(
        (each, { name, value }) => each.property(name, value),
        edge ? g.E(id) : g.V(from).addE(label).to(__.V(to)).property(T.id, id),
      ),
    );
  }
}

function violates(singles, stored = new Map()) {
  return singles.some(({ name, value }) => {
    const values = [
      stored.get(name) ?? [],
      singles.filter((other) => other.name === name).map((other) => other.value),
    ];
    return values
      .flat()
      .some((other) => typeof other !== typeof value || other.valueOf() !== value.valueOf());
  });
}
