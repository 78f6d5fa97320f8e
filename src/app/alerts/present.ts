import type { z } from 'zod';
import { chunks } from '../../domain/common/chunks.js';
import { type AlertRecord, revisionOf, stakeOf } from '../../store/alerts.js';
import { readIdentifiers } from '../../store/identifiers.js';
import type { Context } from '../contract/context.js';
import { isoTime } from '../contract/schemas.js';
import { withLabels } from '../lookups/labels.js';
import { presentSummary } from '../lookups/present.js';
import type { Summary } from '../lookups/schemas.js';
import type { alertSchema } from './schemas.js';

export type Alert = z.infer<typeof alertSchema>;

const HUBS_PER_TRIP = 25;

/** A hub's holders are read afresh, so that their verdicts are current and an erased one is gone. */
export async function presentAlerts(context: Context, alerts: AlertRecord[]): Promise<Alert[]> {
  const { graph, policy } = context;
  const hubOf = ({ body, personal }: AlertRecord): string | undefined =>
    body.kind === 'hub' ? personal?.identifier : undefined;
  const holders = new Map<string | undefined, Summary[]>();
  for (const hubs of chunks(
    alerts.flatMap((alert) => hubOf(alert) ?? []),
    HUBS_PER_TRIP,
  )) {
    for (const state of await readIdentifiers(graph, policy, hubs, 100))
      holders.set(state.identifier, state.holders.map(presentSummary));
  }
  const presented = alerts.map((alert) => {
    const { dismissed_at_size: _size, vouchers: _vouchers, hub_alert: _hub, ...body } = alert.body;
    return {
      id: alert.id,
      ...body,
      stake: stakeOf(alert.body),
      assignee: body.assignee ?? null,
      revision: revisionOf(body),
      gathered: body.gathered ?? 0,
      created_at: isoTime(alert.at),
      updated_at: body.updated_at ?? null,
      updated_by: body.updated_by ?? null,
      note: alert.personal?.note ?? null,
      identifier: alert.personal?.identifier,
      holders: holders.get(hubOf(alert)),
    };
  });
  return withLabels(context, presented);
}
