import { parse } from 'yaml';
import type { z } from 'zod';
import { type BusinessUnit, businessUnitIn, countryCode } from '../identity/countries.js';
import { shortHash } from '../identity/hash.js';
import { isIdentifier, typeOf, valueOf } from '../identity/ids.js';
import { PLACEHOLDER } from '../identity/placeholders.js';
import { type PolicyFile, policySchema } from './schema.js';
import { normalizeValue } from '../identity/values.js';

export interface Policy {
  /** A short hash of what the policy says. Comments, order and restated defaults do not change it. */
  version: string;
  links(type: string): boolean;
  /** Whether a shared value sends a newcomer to review, and links no one. */
  reviews(type: string): boolean;
  /** By type, the most days between two sightings that link. A type that is not here links for good. */
  windows: ReadonlyMap<string, number>;
  /** Whether a home is a building and a surname, where flats have no numbers. */
  homesBySurname: boolean;
  /** Infinity when there is no limit. */
  hubLimit(type: string): number;
  defaultHubLimit: number;
  /** The size from which a cluster raises a `ring` alert. */
  ringSize: number;
  /** The built-in types, then those that the policy names. */
  types: string[];
  blocked: ReadonlySet<string>;
  businessUnit(code: string): BusinessUnit;
  /** Whether the policy names it, or it is a country's code. */
  knowsBusinessUnit(code: string): boolean;
  similar: {
    weights: PolicyFile['similar']['weights'];
    threshold: number;
    commonNamePenalty: number;
    commonFrom: PolicyFile['similar']['common_from'];
    /** A candidate key with more customers than this proposes no one. */
    crowdLimit: number;
  };
  clues: PolicyFile['clues'];
  /** How long an erased customer's uses and ban are kept under hashes. 0 keeps nothing. */
  keepHashesDays: number;
  payments: {
    watermarkMs: number;
    late: 'mark' | 'reject';
    timeZone: string;
    /** The most uses of a card that raise no alert. */
    cardSameDay: number;
    cardSameHour: number;
    cardTwoRegionsMs: number;
  };
}

class PolicyError extends Error {}

const BUILT_IN_TYPES = [
  'email',
  'phone',
  'card',
  'card_digits',
  'address',
  'name_address',
  'similar',
  'device',
  'ip',
];
/** policies/default.yaml says where each came from. */
export const DEFAULT_WINDOWS: ReadonlyMap<string, number> = new Map([
  ['address', 270],
  ['device', 180],
  ['phone', 365],
]);
const MINUTE_MS = 60_000;
/** A policy's YAML, and the types that were made to link, or not to, since. */
type Origin = [yamlText: string, ...relinked: [type: string, links: boolean][]];
const origins = new WeakMap<Policy, () => Origin>();

export function parsePolicy(yamlText: string): Policy {
  const file = readFile(yamlText);
  const named = new Map(Object.entries(file.types));
  const units = mapBusinessUnits(file.business_units);
  const { similar, clues, payments } = file;
  const types = [...new Set([...BUILT_IN_TYPES, ...[...named.keys()].sort()])];
  const linksOf = (type: string): boolean | 'review' => named.get(type)?.links ?? type !== 'ip';
  const windowOf = (type: string): number =>
    named.get(type)?.expires_after_days ?? DEFAULT_WINDOWS.get(type) ?? Infinity;
  if (windowOf('similar') < Infinity)
    throw new PolicyError(
      'types.similar.expires_after_days: must be none, as time is weighed before such a link is made',
    );
  const policy: Omit<Policy, 'version'> = {
    links: (type) => linksOf(type) === true,
    reviews: (type) => linksOf(type) === 'review',
    windows: new Map(types.filter((type) => windowOf(type) < Infinity).map((type) => [type, windowOf(type)])),
    homesBySurname: file.homes_by_surname,
    // A `similar` identifier always has two customers, so no limit may make a hub of it.
    hubLimit: (type) => Math.max(named.get(type)?.hub_limit ?? file.hub_limit, type === 'similar' ? 2 : 1),
    defaultHubLimit: file.hub_limit,
    ringSize: file.ring_size,
    types,
    blocked: new Set(file.blocked.map(normalizeBlocked).sort()),
    businessUnit: (code) => units.get(code.toUpperCase()) ?? unmappedBusinessUnit(code),
    knowsBusinessUnit: (code) =>
      units.has(code.toUpperCase()) || unmappedBusinessUnit(code).country !== undefined,
    similar: {
      weights: similar.weights,
      threshold: similar.threshold,
      commonNamePenalty: similar.common_name_penalty,
      commonFrom: similar.common_from,
      crowdLimit: similar.crowd_limit,
    },
    clues,
    keepHashesDays: file.erasure.keep_hashes_days,
    payments: {
      watermarkMs: Math.round(payments.watermark_minutes * MINUTE_MS),
      late: payments.late,
      timeZone: payments.time_zone,
      cardSameDay: payments.card_same_day,
      cardSameHour: payments.card_same_hour,
      cardTwoRegionsMs: Math.round(payments.card_two_regions_hours * 60 * MINUTE_MS),
    },
  };
  const effect = [
    policy.defaultHubLimit,
    policy.types.map((type) => [type, linksOf(type), policy.hubLimit(type), windowOf(type)]),
    [...policy.blocked],
    [...units.keys()].sort().map((code) => [code, units.get(code)]),
    policy.homesBySurname,
    policy.similar,
    policy.clues,
    policy.payments,
    policy.keepHashesDays,
    policy.ringSize,
  ];
  const parsed = { version: shortHash(JSON.stringify(effect), 12), ...policy };
  origins.set(parsed, () => [yamlText]);
  return parsed;
}

/** The policy with another `links`, which differs from its own for none but `types()`. */
export function relinked(policy: Policy, links: Policy['links'], types: () => readonly string[]): Policy {
  const copy = { ...policy, links };
  const origin = origins.get(policy);
  if (origin)
    origins.set(copy, () => [...origin(), ...types().map((type): Origin[1] => [type, links(type)])]);
  return copy;
}

/** The policy as it stands, for another thread to `unpackPolicy`. Undefined for a copy that was changed otherwise. */
export function packPolicy(policy: Policy): string | undefined {
  const origin = origins.get(policy);
  return origin && JSON.stringify(origin());
}

export function unpackPolicy(packed: string): Policy {
  const [yamlText, ...changes] = JSON.parse(packed) as Origin;
  const [policy, changed] = [parsePolicy(yamlText), new Map(changes)];
  return { ...policy, links: (type) => changed.get(type) ?? policy.links(type) };
}

function readFile(yamlText: string): PolicyFile {
  let document: unknown;
  try {
    document = parse(yamlText, { logLevel: 'error' });
  } catch (cause) {
    const [reason] = (cause as Error).message.split(/:?\n/);
    throw new PolicyError(`not valid YAML: ${reason}`, { cause });
  }
  const result = policySchema.safeParse(document);
  if (!result.success) throw new PolicyError(result.error.issues.flatMap(describe).join('; '));
  return result.data;
}

const EXPECTED: Record<string, string | undefined> = {
  boolean: 'true or false',
  number: 'a number',
  string: 'text',
  array: 'a list',
  object: 'keys with values',
  record: 'keys with values',
};

function describe(issue: z.core.$ZodIssue): string[] {
  const at = (...more: string[]): string =>
    [...issue.path, ...more].join('.').replace(/^blocked\.(\d+)/, 'blocked[$1]') || 'the policy';
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((key) => `${at(key)}: ${issue.message}`);
  }
  const { message } = issue.code === 'invalid_key' ? (issue.issues[0] ?? issue) : issue;
  const expected = issue.code === 'invalid_type' && message.startsWith('Invalid') && EXPECTED[issue.expected];
  return [`${at()}: ${expected ? `must be ${expected}` : message}`];
}

function mapBusinessUnits(mapped: PolicyFile['business_units']): Map<string, BusinessUnit> {
  const units = new Map<string, BusinessUnit>();
  for (const [key, given] of Object.entries(mapped)) {
    const code = key.toUpperCase();
    if (units.has(code))
      throw new PolicyError(`business_units.${key}: is there twice, as case does not count`);
    const { country, language, timeZone } = businessUnitIn(given.country ?? countryCode(code));
    units.set(code, { country, language: given.language ?? language, timeZone: given.time_zone ?? timeZone });
  }
  return units;
}

const countries = new Map<string, BusinessUnit>();

function unmappedBusinessUnit(code: string): BusinessUnit {
  // Only short codes can be countries, which also bounds what is remembered.
  if (!/^[A-Za-z]{2}$/.test(code)) return businessUnitIn(undefined);
  let unit = countries.get(code);
  if (!unit) countries.set(code, (unit = businessUnitIn(countryCode(code))));
  return unit;
}

function normalizeBlocked(entry: string, index: number): string {
  const identifier = entry.trim();
  if (!isIdentifier(identifier)) {
    throw new PolicyError(`blocked[${index}]: must be type:value, such as email:orders@example.com`);
  }
  const type = typeOf(identifier);
  const typed = valueOf(identifier);
  const value = normalizeValue(type, typed, undefined);
  if (typeof value === 'string') return `${type}:${value}`;
  // No signup makes a placeholder, but a graph that another tool loaded may hold one.
  if (value === PLACEHOLDER) return identifier;
  throw new PolicyError(`blocked[${index}]: ${value.message}`);
}

export const DEFAULT_POLICY = parsePolicy('');
