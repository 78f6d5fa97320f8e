import { z } from 'zod';
import { invalidRequest } from '../../domain/common/problem.js';
import { route } from '../contract/route.js';
import type { Route } from '../contract/route.js';
import { idParams } from '../contract/schemas.js';
import { NO_CUSTOMER, toCustomerId } from '../customers/find.js';
import { eraseCustomer } from '../erasure/erasure.js';
import { ruleRoutes } from './rule-routes.js';
import { dryRun, reviewPreviewSchema, reviewRequest, reviewSchema } from './schemas.js';
import { giveVerdict, previewReview, previewUndo, undoReview } from './verdicts.js';

export const reviewRoutes: Route[] = [
  route({
    method: 'post',
    path: '/v1/customers/{id}/reviews',
    operationId: 'reviewCustomer',
    tag: 'Reviews',
    summary: 'Mark a customer or their cluster as fraud or as legitimate, or take that back',
    description: 'The latest verdict counts, and closes their alerts. Earlier ones stay in the audit trail.',
    role: 'reviewer',
    params: idParams,
    query: dryRun,
    body: reviewRequest,
    reply: z.union([reviewSchema, reviewPreviewSchema]),
    statuses: {
      201: 'The review.',
      200: "A dry run's preview.",
      404: 'There is no such customer or alert.',
      409: 'A colleague has changed the verdict or the alert.',
    },
    async handle({ params, query, body, actor }, context) {
      const [customer, { reason }] = [toCustomerId(params.id), body];
      if (query.dry_run) return { body: await previewReview(context, customer, body) };
      if (reason === undefined) throw invalidRequest({ field: 'reason', message: 'is required' });
      return { status: 201, body: await giveVerdict(context, customer, { ...body, reason }, actor) };
    },
  }),
  route({
    method: 'delete',
    path: '/v1/reviews/{id}',
    operationId: 'undoReview',
    tag: 'Reviews',
    summary: 'Undo a review',
    description:
      'Each customer gets back the verdict that they had before, unless a later review has replaced it.',
    role: 'reviewer',
    params: idParams,
    query: dryRun,
    reply: reviewPreviewSchema,
    statuses: { 204: 'The review is undone.', 200: "A dry run's preview.", 404: 'There is no such review.' },
    async handle({ params, query, actor }, context) {
      if (query.dry_run) return { body: await previewUndo(context, params.id) };
      await undoReview(context, params.id, actor);
      return { status: 204 };
    },
  }),
  ...ruleRoutes,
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
