import { isIP } from 'node:net';
import type { NeptuneSettings } from '../../adapters/neptune/cluster.js';
import type { LogLevel } from '../../adapters/runtime/log.js';

export const ROLES = ['checkout', 'reviewer', 'ops'] as const;
export type Role = (typeof ROLES)[number];

interface ApiKey {
  name: string;
  role: Role;
  secret: string;
}

export interface Webhook {
  name: string;
  url: string;
  /** Each delivery is signed with them all. */
  secrets: string[];
}

/** OpenID Connect, for the console. */
export interface SignInSettings {
  issuer: string;
  clientId: string;
  clientSecret?: string;
  /** Where browsers reach the service. It ends in a slash. */
  publicUrl: string;
  roles: { group: string; role: Role }[];
  scopes?: string;
  groupsClaim: string;
  nameClaim: string;
  sessionHours: number;
}

/** cli/settings.ts reads these from the environment. */
export interface Settings {
  port: number;
  host: string;
  dataDir: string;
  gremlinUrl?: string;
  readerUrl?: string;
  policyPath?: string;
  locations: string[];
  apiKeys: ApiKey[];
  signIn?: SignInSettings;
  webhooks: Webhook[];
  webhookTimeoutMs: number;
  /** How long events are kept. */
  eventDays: number;
  /** `schedule` is a cron expression. Each analysis gets a folder of its own in `destination`. */
  analyses: { schedule?: string; destination?: string; format: string };
  walkLimit: number;
  timeoutMs: number;
  /** Identifier types besides the policy's. */
  typeLimit: number;
  /** Of one customer. */
  identifierLimit: number;
  businessUnitLimit: number;
  /** Requests a second for each key, on each instance. */
  rateLimit: number;
  /** Whether a checkout key sees only the types of other customers' identifiers. */
  maskIdentifiers: boolean;
  /** The secret under which erased customers' identifiers are hashed, if the policy keeps any. */
  hashKey?: string;
  logLevel: LogLevel;
  /** The local server's largest heap, as Java's `-Xmx` takes it. */
  heap?: string;
  poolSize: number;
  queueLimit: number;
  neptune: NeptuneSettings;
}

/** With no keys and no sign-in, the service asks no one who they are, and so serves this machine only. */
export function isOpen({ apiKeys, signIn }: Pick<Settings, 'apiKeys' | 'signIn'>): boolean {
  return apiKeys.length === 0 && signIn === undefined;
}

export function isLoopback(host: string): boolean {
  if (isIP(host) === 4) return host.startsWith('127.');
  return host === '::1' || host.toLowerCase() === 'localhost';
}
