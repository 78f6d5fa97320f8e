import { randomUUID } from 'node:crypto';
import { preciseNow } from '../adapters/runtime/clock.js';
import { dayOf } from './records.js';
import type { GraphRecord } from './records.js';

export interface AuditBody {
  actor: string;
  /** Such as `rule.created` or `job.cancelled`. */
  action: string;
  /** The id of the customer, rule, alert or job. */
  subject: string;
  customer?: string;
  other_customer?: string;
  from?: string;
  to?: string;
}

/** A reason is free text, so it goes with the identifier when someone is erased. */
export interface AuditPersonal {
  reason?: string;
  identifier?: string;
}

/** An entry for the audit trail. Write it in the transaction that makes the change. */
export function auditRecord(
  { reason, identifier, ...body }: AuditBody & AuditPersonal,
  mentions: string[] = [],
): GraphRecord<AuditBody, AuditPersonal> {
  const at = preciseNow();
  return {
    kind: 'audit',
    id: randomUUID(),
    at,
    body,
    personal: { reason, identifier },
    mentions: [...new Set([body.customer, body.other_customer, identifier, ...mentions])].filter(
      (each) => each !== undefined,
    ),
    tags: [...new Set([body.subject, body.customer, body.other_customer])].flatMap((id) =>
      id ? `subject/${id}` : [],
    ),
    buckets: { audit: dayOf(at) },
  };
}
