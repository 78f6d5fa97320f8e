import { Problem } from '../../domain/common/problem.js';
import { blockKeys, mayBeAliased } from '../../domain/evidence/blocks.js';
import { PROFILE_FIELDS, sighted } from '../../domain/evidence/profile.js';
import { DETAIL_FIELDS } from '../../domain/identity/customer.js';
import type { CustomerRecord, Details, Warning } from '../../domain/identity/customer.js';
import { deriveIdentifiers } from '../../domain/identity/derive.js';
import { businessUnitOf, customerId, typeOf } from '../../domain/identity/ids.js';
import { localTimeToInstant } from '../../domain/identity/times.js';
import type { Customer, CustomerWrite } from '../../store/customers.js';
import type { NearbyRequest } from '../../store/nearby.js';
import type { Context } from '../contract/context.js';
import { admit, businessUnitRefusal } from '../customers/directory.js';
import type { Refusals } from '../customers/directory.js';
import { formerCandidateKeys, withFormerKeys } from '../customers/former-keys.js';
import { keysOf } from '../customers/keys.js';
import { planWrite, recordOf } from '../customers/plan.js';
import type { ChangeRequest, SignupRequest } from './schemas.js';

/** What a signup or a change says of a customer, and all that follows from it without reading them. */
export interface CustomerInput extends CustomerRecord, NearbyRequest {
  identifiers: string[];
  refusals?: Refusals;
  /** The later steps add to these. */
  warnings: Warning[];
}

const MAX_UNKNOWN_FIELDS = 20;
/** Read along with the walk. Any other that proves a hub takes a round trip more. */
const MAX_MAILBOXES = 4;

export function unknownFieldWarnings(names: readonly string[]): Warning[] {
  return names.slice(0, MAX_UNKNOWN_FIELDS).map((name) => {
    const field = name.slice(0, 64);
    return { field, code: 'unknown_field', message: `${field} is not a field of this request` };
  });
}

export async function parseSignup(
  context: Context,
  request: SignupRequest,
  unknownFields: string[],
  options?: { dryRun: boolean },
): Promise<CustomerInput> {
  const id = customerId(request.business_unit, request.customer_id);
  const input = await parseInput(context, id, request, unknownFields);
  const refusals = await admit(
    context,
    { types: input.identifiers.map(typeOf), businessUnits: [businessUnitOf(id)] },
    options,
  );
  if (refusals.businessUnits.size > 0)
    throw new Problem(422, 'too_many_business_units', businessUnitRefusal(context));
  return { ...input, refusals };
}

export async function parseChange(
  context: Context,
  stored: Customer,
  request: ChangeRequest,
  unknownFields: string[],
  options?: { dryRun: boolean },
): Promise<CustomerInput> {
  const input = await parseInput(context, stored.member.id, request, unknownFields, stored);
  return {
    ...input,
    refusals: await admit(context, { types: input.identifiers.map(typeOf), businessUnits: [] }, options),
  };
}

/** For a change, the customer's details complete the request's, so that a new address is read with the name already known. */
async function parseInput(
  context: Context,
  id: string,
  request: ChangeRequest,
  unknownFields: string[],
  customer?: Customer,
): Promise<CustomerInput> {
  const { policy } = context;
  const stored = customer?.details ?? {};
  const details: Details = {};
  for (const field of DETAIL_FIELDS) {
    const value = request[field];
    if (value?.trim()) details[field] = value;
  }
  // The second line and the town were those of the address that this one replaces.
  if (stored.address_2 && details.address && details.address !== stored.address) details.address_2 ??= '';
  if (stored.city && details.postcode && details.postcode !== stored.postcode) details.city ??= '';
  const whole = { ...stored, ...details };
  const businessUnit = businessUnitOf(id);
  const extra = request.identifiers?.map(({ type, value }) => ({ type, value: value ?? '' }));
  const derived = deriveIdentifiers(policy, businessUnit, whole, extra);
  const warnings = derived.warnings.filter(({ field }) => field in details || !(field in stored));

  let createdAt = localTimeToInstant(request.created_at ?? '', 'UTC');
  if (createdAt === undefined && details.subscribed_at_local !== undefined) {
    createdAt = localTimeToInstant(details.subscribed_at_local, policy.businessUnit(businessUnit).timeZone);
    if (createdAt === undefined) {
      const message = 'subscribed_at_local is not a time such as 2025-02-05 07:51:03';
      warnings.push({ field: 'subscribed_at_local', code: 'invalid_time', message });
    }
  }
  warnings.push(...unknownFieldWarnings(unknownFields));
  const joined = customer?.member.createdAt;
  // In a change, a local time only stands in for a date that is missing.
  if (!request.created_at && joined !== undefined) createdAt = undefined;
  // A change that repeats or backdates `created_at` does not say when it happened.
  const isDated = createdAt !== undefined && (!customer || createdAt > (joined ?? -Infinity));
  const seenAt =
    localTimeToInstant(request.seen_at ?? '', 'UTC') ?? (isDated ? createdAt : undefined) ?? Date.now();

  // What the request leaves out is not seen again, so that a new email does not renew an old address.
  const untouched = Object.fromEntries(Object.entries(stored).filter(([field]) => !(field in details)));
  const unseen = new Set(customer && deriveIdentifiers(policy, businessUnit, untouched).identifiers);
  const given = customer ? deriveIdentifiers(policy, businessUnit, {}, extra).identifiers : [];
  const isSeen = (each: string): boolean => !unseen.has(each) || given.includes(each);
  const [record] = (await withFormerKeys(
    context,
    [{ ...recordOf(id, derived.identifiers.filter(isSeen), seenAt), details: whole }],
    extra,
  )) as [CustomerRecord];
  const identifiers = record.holdings.map(({ identifier }) => identifier);
  const sightings = PROFILE_FIELDS.some((field) => field in details) ? sighted(whole, seenAt) : [];
  const { lookups, arrivals } = keysOf(policy, { id, details: {}, sightings });
  const held = [...new Set([...(customer?.member.identifiers ?? []), ...identifiers])];
  const keys = blockKeys(
    policy,
    [...(customer?.lookups ?? []), ...lookups, ...(await formerCandidateKeys(context, id, whole))],
    held,
  );
  return {
    ...record,
    createdAt,
    checkoutSuccess: request.checkout_success ?? undefined,
    details,
    sightings,
    paymentTimes: customer && request.checkout_success ? [seenAt] : [],
    identifiers,
    blockKeys: keys,
    mailboxes: held
      .filter((each) => mayBeAliased(policy, each) && !keys.includes(each))
      .slice(-MAX_MAILBOXES),
    arrivals,
    warnings,
  };
}

/** A first signup overwrites what a load said. A repeat may be older than a change, so it only fills gaps. */
export function planSignup(
  context: Context,
  input: CustomerInput,
  stored: Customer | undefined,
  now: number,
): CustomerWrite {
  const createdAt = input.createdAt ?? (stored?.member.createdAt === undefined ? Math.floor(now) : undefined);
  return planInput(context, { ...input, createdAt }, stored, !stored?.signup);
}

export function planInput(
  context: Context,
  input: CustomerInput,
  stored: Customer | undefined,
  overwrites = true,
): CustomerWrite {
  const { refusals, warnings } = input;
  const { write, skipped } = planWrite(context, stored, input, { refusals, overwrites, movesInLine: true });
  for (const [identifier, { code, message }] of skipped) {
    const warning = {
      field: 'identifiers',
      code,
      message: `An identifier of the type ${typeOf(identifier)} ${message}`,
    };
    if (!warnings.some((each) => each.message === warning.message)) warnings.push(warning);
  }
  return write;
}
