import assert from 'node:assert/strict';
import { existsSync, readdirSync } from 'node:fs';
import { chown, mkdtemp } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import { fullCustomer } from './customers.js';
import { run, serveScript, start, stop, untilReady } from './processes.js';
import type { Server } from './processes.js';
import type { Report } from './report.js';

export interface Database {
  env: Record<string, string>;
  /** Runs psql's commands in a folder, as one transaction. */
  transact(cwd: string, ...commands: string[]): ReturnType<typeof run>;
  /** Runs a command by itself. Resolves to what it prints. */
  ask(command: string): Promise<string>;
  stop(): Promise<void>;
}

export type Rival = Server & { loadSeconds: number };

const DEBIAN = '/usr/lib/postgresql';
const NOBODY = 65534;
/** `fsync` and `synchronous_commit` stay on. The rest is what a team would tune for short queries and a load. */
const SETTINGS = [
  'listen_addresses=',
  'shared_buffers=1GB',
  'maintenance_work_mem=512MB',
  'jit=off',
  'random_page_cost=1.1',
  'max_wal_size=4GB',
];

const copy = (table: string, file: string): string => `\\copy ${table} FROM '${file}' (FORMAT csv, HEADER)`;
const indexes = (included: string): string => `
  ALTER TABLE customer ADD PRIMARY KEY (id);
  ALTER TABLE holding ADD PRIMARY KEY (customer, identifier) INCLUDE (${included});
  CREATE INDEX ON holding (identifier, customer)`;

const LOAD_BACKFILL = [
  `CREATE TABLE customer (id text NOT NULL, label text, created_at timestamptz NOT NULL, checkout_success boolean);
   CREATE TABLE holding (id text, customer text NOT NULL, identifier text NOT NULL, type text NOT NULL)`,
  copy('customer', 'vertices/part-0.csv'),
  copy('holding', 'edges/part-0.csv'),
  indexes('type'),
];

const COLUMNS = Object.keys(fullCustomer(0));
const LOAD_DETAILS = [
  `CREATE TEMP TABLE source (${COLUMNS.map((name) => `${name} text`).join()})`,
  copy('source', 'details.csv'),
  `CREATE TABLE customer AS
   SELECT business_unit || '_' || customer_id AS id, business_unit, created_at::timestamptz, checkout_success::boolean,
     to_jsonb(source) - '{business_unit,customer_id,created_at,checkout_success}'::text[] AS details,
     null::jsonb AS decision
   FROM source`,
  `CREATE TABLE holding AS
   SELECT business_unit || '_' || customer_id AS customer, identifier, identifier NOT LIKE 'ip:%' AS links
   FROM source, unnest(ARRAY[
     'email:' || lower(trim(account_email)), 'phone:' || translate(phone, ' -()', ''),
     'card:' || card_fingerprint, 'device:' || device_id, 'ip:' || ip,
     'card_digits:' || lower(concat_ws('|', card_first_6, card_last_2, first_name, last_name)),
     'address:' || lower(concat_ws('|', replace(address, ' ', ''), postcode)),
     'name_address:' || lower(concat_ws('|', first_name, last_name, replace(address, ' ', ''), postcode))
   ]) identifier`,
  indexes('links'),
];

function findBinaries(): string | undefined {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => Number(b) - Number(a)) : [];
  const folders = [
    ...versions.map((each) => join(DEBIAN, each, 'bin')),
    ...(process.env.PATH ?? '').split(delimiter),
  ];
  return folders.find((folder) => existsSync(join(folder, 'initdb')));
}

/** An empty database of its own, on a socket in a private folder. Nothing, if PostgreSQL is not installed. */
export async function startDatabase(report: Report, scratch: string): Promise<Database | undefined> {
  const bin = findBinaries();
  if (!bin) {
    report.note('Left out: PostgreSQL, which is not installed (on Debian: apt-get install postgresql).');
    return undefined;
  }
  const folder = await mkdtemp(join(scratch, 'pg-'));
  // PostgreSQL will not run as root.
  const user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;
  if (user) await chown(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder, env: { LC_ALL: 'C' } };
  const identity = ['--username=bench', '--auth=trust', '--encoding=UTF8'];
  await run(join(bin, 'initdb'), ['-D', folder, ...identity], options);
  const args = ['-D', folder, '-k', folder, ...SETTINGS.flatMap((each) => ['-c', each])];
  const server = start(join(bin, 'postgres'), args, { ...options, stdio: 'ignore' });

  const env = { PGHOST: folder, PGUSER: 'bench', PGDATABASE: 'postgres' };
  const psql = (cwd: string, flags: string, commands: string[]): ReturnType<typeof run> =>
    run(join(bin, 'psql'), [flags, '-v', 'ON_ERROR_STOP=1', ...commands.flatMap((each) => ['-c', each])], {
      cwd,
      env,
    });
  const ask = async (command: string): Promise<string> =>
    (await psql(folder, '-XAt', [command])).output.trim();
  await untilReady(server, () => ask('SELECT 1'));
  report.note(`PostgreSQL is version ${(await ask('SHOW server_version')).split(' ')[0]}.`);
  return { env, ask, transact: (cwd, ...commands) => psql(cwd, '-X1', commands), stop: () => stop(server) };
}

async function checkCounts(database: Database, customers: number, holdings: number): Promise<void> {
  const counts = await database.ask('SELECT (SELECT count(*) FROM customer), (SELECT count(*) FROM holding)');
  assert.equal(counts, `${customers}|${holdings}`);
}

/** Seconds until vertex and edge files are in, indexed and committed. */
export async function copyBackfill(database: Database, source: string, size: number): Promise<number> {
  const { seconds } = await database.transact(source, ...LOAD_BACKFILL);
  await checkCounts(database, size, 5 * size);
  return seconds;
}

/** Loads checkout details, and starts the rival API before them. */
export async function startRival(database: Database, source: string, size: number): Promise<Rival> {
  const { seconds } = await database.transact(source, ...LOAD_DETAILS);
  await checkCounts(database, size, 8 * size);
  for (const command of ['VACUUM ANALYZE', 'CHECKPOINT']) await database.ask(command);
  return { ...(await serveScript('rival.ts', database.env)), loadSeconds: seconds };
}
