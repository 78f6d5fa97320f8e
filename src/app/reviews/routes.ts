import { notFound } from '../../domain/common/problem.js';
import { route } from '../contract/route.js';
import type { Route } from '../contract/route.js';
import { idParams, isoTime } from '../contract/schemas.js';
import { writeVerdict } from '../../store/corrections.js';
import { readCustomer } from '../../store/customers.js';
import { NO_CUSTOMER, toCustomerId } from '../customers/find.js';
import { alertRoutes } from './alert-routes.js';
import { auditRecord } from '../../store/audit.js';
import { eraseCustomer } from './erasure.js';
import { ruleRoutes } from './rule-routes.js';
import { reviewRequest, reviewSchema } from './schemas.js';

export const reviewRoutes: Route[] = [
  route({
    method: 'post',
    path: '/v1/customers/{id}/reviews',
    operationId: 'reviewCustomer',
    tag: 'Reviews',
    summary: 'Mark a customer as fraud or as legitimate',
    description: 'The latest verdict counts. Earlier ones stay in the audit trail.',
    role: 'reviewer',
    params: idParams,
    body: reviewRequest,
    reply: reviewSchema,
    statuses: { 201: 'The review.', ...NO_CUSTOMER },
    async handle({ params, body: { verdict, reason }, actor }, { graph }) {
      const customer = toCustomerId(params.id);
      const before = await readCustomer(graph, customer);
      if (before === undefined || before === 'erased') throw notFound('customer');
      const audit = auditRecord({
        actor,
        action: 'customer.reviewed',
        subject: customer,
        customer,
        from: before.member.verdict,
        to: verdict,
        reason,
      });
      if (!(await writeVerdict(graph, customer, verdict, audit))) throw notFound('customer');
      return {
        status: 201,
        body: { id: audit.id, customer, verdict, reason, created_by: actor, created_at: isoTime(audit.at) },
      };
    },
  }),
  ...ruleRoutes,
  ...alertRoutes,
  route({
    method: 'delete',
    path: '/v1/customers/{id}',
    operationId: 'eraseCustomer',
    tag: 'Reviews',
    summary: 'Erase a customer, and the identifiers that only they held',
    description:
      'No load, signup or payment brings them back. Repeat the request if it fails; an erasure that has begun is also finished without it.',
    role: 'ops',
    params: idParams,
    statuses: { 204: 'The customer is erased, now or earlier.', ...NO_CUSTOMER },
    async handle({ params, actor }, context) {
      await eraseCustomer(context, toCustomerId(params.id), actor);
      return { status: 204 };
    },
  }),
];
