/**
 * Connected components by union-find, at four bytes a customer. Customers are their ordinals in cluster order, from
 * 1, and the lower always wins, so a component's representative is its cluster's root.
 */
export class Components {
  /** 0 for a customer who has not been met. */
  private readonly parents: Int32Array;

  constructor(customers: number) {
    this.parents = new Int32Array(customers + 1);
  }

  has(customer: number): boolean {
    return this.parents[customer] !== 0;
  }

  rootOf(customer: number): number {
    const { parents } = this;
    let at = customer;
    parents[at] ||= at;
    while (parents[at] !== at) at = parents[at] = parents[parents[at] ?? 0] ?? 0;
    return at;
  }

  /** Gives the root of both. */
  join(a: number, b: number): number {
    const [one, other] = [this.rootOf(a), this.rootOf(b)];
    return (this.parents[Math.max(one, other)] = Math.min(one, other));
  }
}
