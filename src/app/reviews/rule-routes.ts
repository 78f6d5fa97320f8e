import { z } from 'zod';
import { withLabels } from '../lookups/labels.js';
import { invalidRequest } from '../../domain/common/problem.js';
import { route } from '../contract/route.js';
import type { Route } from '../contract/route.js';
import { idParams, isoTime, nextCursor, pageQuery } from '../contract/schemas.js';
import { listRecords } from '../../store/lists.js';
import { resolveEffect } from './effects.js';
import { previewRule } from './preview.js';
import { createRule, deleteRule, identifierOf, readRule, RULE } from './rules.js';
import type { RuleBody, RuleRecord } from './rules.js';
import { dryRun, previewSchema, ruleRequest, ruleSchema } from './schemas.js';

function presentRule({ id, at, body, personal }: RuleRecord): z.infer<typeof ruleSchema> {
  return {
    id,
    ...body,
    customer: ('customer' in body ? body.customer : undefined) ?? null,
    identifier: identifierOf(body),
    reason: personal?.reason ?? null,
    created_at: isoTime(at),
  };
}

export const ruleRoutes: Route[] = [
  route({
    method: 'post',
    path: '/v1/rules',
    operationId: 'createRule',
    tag: 'Reviews',
    summary: 'Ignore an identifier, cut a customer from it, make a hub link, or join or part two customers',
    description:
      'Takes effect at once. Where one rule ignores an identifier and another links it, it is ignored.',
    role: 'reviewer',
    query: dryRun,
    body: ruleRequest,
    reply: z.union([ruleSchema, previewSchema]),
    statuses: {
      201: 'The rule.',
      200: "A dry run's preview, or the rule that already does this.",
      404: 'There is no such customer, nobody holds the identifier, or this customer does not.',
      422: 'The policy lets this identifier link no one, or the two cannot be parted by one rule.',
    },
    async handle({ query, body, actor }, context) {
      const { reason } = body;
      if (!query.dry_run && reason === undefined)
        throw invalidRequest({ field: 'reason', message: 'is required' });
      // One at a time, so that a double click makes one rule.
      return context.locks.hold(query.dry_run ? [] : [RULE], context.graph.deadline, async () => {
        const effect = await resolveEffect(context, body);
        if (query.dry_run || reason === undefined) return { body: await previewRule(context, effect) };
        const { isNew, rule } = await createRule(context, effect, reason, actor);
        return { status: isNew ? 201 : 200, body: presentRule(rule) };
      });
    },
  }),
  route({
    method: 'get',
    path: '/v1/rules',
    operationId: 'listRules',
    tag: 'Reviews',
    summary: 'List the rules in force, the latest first',
    role: 'reviewer',
    query: pageQuery,
    reply: z.object({ rules: z.array(ruleSchema), next_cursor: nextCursor }),
    statuses: { 200: 'A page of rules.' },
    async handle({ query }, context) {
      const page = await listRecords<RuleBody, { reason: string }>(context.graph, { kind: RULE, ...query });
      return {
        body: { rules: await withLabels(context, page.items.map(presentRule)), next_cursor: page.nextCursor },
      };
    },
  }),
  route({
    method: 'delete',
    path: '/v1/rules/{id}',
    operationId: 'deleteRule',
    tag: 'Reviews',
    summary: 'Undo a rule',
    role: 'reviewer',
    params: idParams,
    query: dryRun,
    reply: previewSchema,
    statuses: { 204: 'The rule is undone.', 200: "A dry run's preview.", 404: 'There is no such rule.' },
    async handle({ params, query, actor }, context) {
      if (query.dry_run)
        return { body: await previewRule(context, (await readRule(context.graph, params.id)).body, true) };
      await deleteRule(context, params.id, actor);
      return { status: 204 };
    },
  }),
];
