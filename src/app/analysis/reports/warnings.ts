import { splitIntoClusters } from '../../../domain/clusters/cluster.js';
import { chunks } from '../../../domain/common/chunks.js';
import { parseCustomerId } from '../../../domain/identity/ids.js';
import { walk } from '../../../store/walk.js';
import type { Context } from '../../contract/context.js';
import type { ReportRow } from './catalog.js';

const [MAX_CHECKED, CUSTOMERS_PER_WALK] = [200, 50];

/** Marks the first rows whose buyer is in a ring or linked to fraud. That is read now, since verdicts follow analyses. */
export async function withWarnings(
  { graph, policy, settings }: Context,
  rows: ReportRow[],
): Promise<ReportRow[]> {
  const buyers = rows.flatMap((row) => ('customer' in row ? (parseCustomerId(row.customer) ?? []) : []));
  const warnings = new Map<string, 'fraud' | 'ring'>();
  for (const from of chunks([...new Set(buyers)].slice(0, MAX_CHECKED), CUSTOMERS_PER_WALK)) {
    for (const members of splitIntoClusters(await walk(graph, policy, { from, limit: settings.walkLimit }))) {
      const hasFraud = members.some(({ verdict }) => verdict === 'fraud');
      if (!hasFraud && members.length < policy.ringSize) continue;
      for (const { id, verdict } of members)
        if (verdict !== 'legitimate') warnings.set(id, hasFraud ? 'fraud' : 'ring');
    }
  }
  return rows.map((row) => ('customer' in row ? { ...row, warning: warnings.get(row.customer) } : row));
}
