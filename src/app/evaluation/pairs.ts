import type { Comparison } from '../../domain/evidence/comparison.js';
import { Components } from '../../domain/clusters/components.js';

export interface Customer {
  id: string;
  label: string | null;
  /** In cluster order, from 1. */
  ordinal: number;
}

/** An identifier that links its holders, if its type does. */
export interface Link {
  identifier: string;
  type: string;
  /** Two or more, by id. */
  holders: [Customer, ...Customer[]];
  comparison?: Comparison;
}

interface Tally {
  labelled: number;
  byLabel: Map<string, number>;
}

/** Counts the pairs of labelled customers in clusters as they grow, so that no pair is ever listed. */
export class PairCounter {
  /** By whether the two labels agree. */
  readonly pairs = { right_pairs: 0, wrong_pairs: 0 };
  private readonly components: Components;
  /** By root, for the clusters of two or more. */
  private readonly tallies = new Map<number, Tally>();

  constructor(customers: number) {
    this.components = new Components(customers);
  }

  /** Returns how many wrong pairs that made. */
  join(a: Customer, b: Customer): number {
    if (this.components.rootOf(a.ordinal) === this.components.rootOf(b.ordinal)) return 0;
    let [larger, smaller] = [this.takeTally(a), this.takeTally(b)];
    if (larger.byLabel.size < smaller.byLabel.size) [larger, smaller] = [smaller, larger];
    let right = 0;
    for (const [label, count] of smaller.byLabel) {
      const others = larger.byLabel.get(label) ?? 0;
      right += count * others;
      larger.byLabel.set(label, count + others);
    }
    const wrong = larger.labelled * smaller.labelled - right;
    larger.labelled += smaller.labelled;
    this.tallies.set(this.components.join(a.ordinal, b.ordinal), larger);
    this.pairs.right_pairs += right;
    this.pairs.wrong_pairs += wrong;
    return wrong;
  }

  private takeTally({ ordinal, label }: Customer): Tally {
    const root = this.components.rootOf(ordinal);
    const tally = this.tallies.get(root);
    this.tallies.delete(root);
    return (
      tally ?? { labelled: Number(label !== null), byLabel: new Map(label === null ? [] : [[label, 1]]) }
    );
  }
}

/** The pairs that a perfect clustering would have. */
export function labelledPairs(customers: readonly Customer[]): number {
  const counts = new Map<string, number>();
  let pairs = 0;
  for (const { label } of customers) {
    if (label === null) continue;
    const earlier = counts.get(label) ?? 0;
    pairs += earlier;
    counts.set(label, earlier + 1);
  }
  return pairs;
}
