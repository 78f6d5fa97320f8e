import { z } from 'zod';
import { decodeCursor, encodeCursor } from '../../domain/common/cursor.js';
import { Problem } from '../../domain/common/problem.js';
import { datesSeen } from '../../domain/clusters/seen.js';
import { clusterOrder } from '../../domain/identity/customer.js';
import { isIdentifier, typeOf } from '../../domain/identity/ids.js';
import { labelOf } from '../../domain/identity/label.js';
import { readIdentifiers } from '../../store/identifiers.js';
import type { Context } from '../contract/context.js';
import { nextCursor, pageQuery, text } from '../contract/schemas.js';
import { presentSummary } from './present.js';
import { identifierFields, seen, summarySchema } from './schemas.js';

export const identifierText = text(4096)
  .trim()
  .refine(isIdentifier, 'must be type:value, such as card:fp81')
  .meta({ example: 'card:fp81' });

export const holdersRequest = z.strictObject({
  identifier: identifierText,
  limit: z.int().min(1).max(1000).default(100),
  cursor: pageQuery.shape.cursor,
});

export const holdersSchema = z
  .object({
    ...identifierFields,
    hub: z.boolean(),
    links: z.boolean(),
    ignored: z.boolean(),
    count: z.int(),
    marked_fraud: z.int(),
    truncated: z.boolean().meta({ description: 'It has more holders than a walk reads.' }),
    holders: z.array(z.object({ ...summarySchema.shape, seen, cut: z.boolean() }).meta({ id: 'Holder' })),
    next_cursor: nextCursor,
  })
  .meta({ id: 'Holders' });

const position = z.tuple([z.number().nullable(), z.string()]);

export function notHeld(): Problem {
  return new Problem(404, 'identifier_not_found', 'No customer holds this identifier.');
}

export async function listHolders(
  { graph, policy, settings }: Context,
  { identifier, limit, cursor }: z.infer<typeof holdersRequest>,
): Promise<z.infer<typeof holdersSchema>> {
  const after = decodeCursor(cursor, position);
  const [state] = await readIdentifiers(graph, policy, [identifier], settings.walkLimit, true);
  if (!state) throw notHeld();
  const { holders } = state;
  const rest = after
    ? holders.filter((holder) => clusterOrder({ createdAt: after[0] ?? undefined, id: after[1] }, holder) < 0)
    : holders;
  const last = rest.length > limit ? rest[limit - 1] : undefined;
  return {
    identifier,
    type: typeOf(identifier),
    label: labelOf(policy, identifier, holders),
    hub: state.isHub,
    links: state.links,
    ignored: state.isIgnored,
    count: holders.length,
    marked_fraud: holders.filter(({ verdict }) => verdict === 'fraud').length,
    truncated: !state.isWhole,
    holders: rest.slice(0, limit).map((holder) => ({
      ...presentSummary(holder),
      seen: datesSeen(holder, identifier),
      cut: holder.cut.includes(identifier),
    })),
    next_cursor: last ? encodeCursor([last.createdAt ?? null, last.id]) : null,
  };
}
