import type { Loader } from '../../adapters/neptune/loader.js';
import { readPlan } from '../../adapters/neptune/plan.js';
import { Problem } from '../../domain/common/problem.js';
import { checkoutTraversals, NOT_NATIVE } from '../../store/checkout.js';
import { toScript } from '../../store/script.js';
import type { Outcome } from './finding.js';

/** Asks the cluster how it would run each traversal on checkout's path. */
export async function checkPlans(loader: Loader): Promise<Outcome> {
  const traversals = await checkoutTraversals();
  const [scanning, slow, unexplained]: [string[], string[], string[]] = [[], [], []];
  let why = 'Its report has a form that Kindred does not know.';
  for (const [name, traversal] of traversals) {
    const report = await loader.explain(toScript(traversal)).catch((error: unknown) => {
      if (!(error instanceof Problem)) throw error;
      why = error.message;
    });
    const plan = readPlan(report ?? '');
    if (!plan) unexplained.push(name);
    if (plan?.scans) scanning.push(name);
    if (plan?.firstSlowStep && !NOT_NATIVE.includes(name)) slow.push(`${name} (from ${plan.firstSlowStep})`);
  }
  const troubles = [
    scanning.length > 0 && `These would scan the graph, and slow down as it grows: ${scanning.join(', ')}.`,
    slow.length > 0 && `These would leave Neptune's native path: ${slow.join(', ')}.`,
    scanning.length + slow.length > 0 &&
      'Time signups on a graph of your size before checkout relies on them.',
    unexplained.length > 0 && `Neptune gave no plan for ${unexplained.join(', ')}. ${why}`,
  ].filter(Boolean);
  if (troubles.length > 0) return { warn: troubles.join(' ') };
  return `None of checkout's ${traversals.size} traversals scans, and all are native but ${NOT_NATIVE.join(', ')}, as expected.`;
}
