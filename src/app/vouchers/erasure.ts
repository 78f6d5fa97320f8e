import type { Ask } from '../../domain/vouchers/redemption.js';
import { walk } from '../../store/walk.js';
import type { Eraser } from '../contract/context.js';
import { entriesOf, paidOrdersOf, usesOf } from './household.js';
import { type Change, commit, entriesPerWrite, findEntries, tags } from './ledger.js';
import { retain } from './retention.js';

/** Takes the customer out of their redemptions, which go on counting towards totals. */
export const eraseRedemptions: Eraser = async (context, { customer }) => {
  const { graph, policy } = context;
  if (policy.keepHashesDays > 0) {
    const accounts = (await walk(graph, policy, { from: [customer], limit: 1 })).members;
    const uses = [
      ...usesOf(accounts, (await entriesOf(context, accounts)).entries),
      ...(await paidOrdersOf(context, accounts)).slice(0, 1),
    ];
    for (const account of accounts) await retain(context, account, uses);
  }
  const without = <Some extends Ask>(ask?: Some): Some | undefined =>
    ask?.customer === customer ? { ...ask, customer: null } : ask;
  for (
    let entries;
    (entries = await findEntries(graph, [tags.of(customer)], entriesPerWrite(graph))).length > 0;
  ) {
    const changes = entries.map(({ personal, mentions, ...entry }): Change => {
      const { answer, claim } = entry.body;
      return [
        entry,
        {
          ...entry,
          body: {
            ...entry.body,
            answer: without(answer),
            claim: claim?.customer === customer ? undefined : claim,
          },
        },
      ];
    });
    await commit(context, changes);
  }
};
