// Reads a report of Neptune's `explain`, as its guide shows them under "Using the Gremlin explain API".

export interface Plan {
  /** The first step that Neptune leaves to TinkerPop. All after it follow. */
  firstSlowStep?: string;
  /** Whether it reads every vertex, or every edge label, to find what it wants. */
  scans: boolean;
}

const SLOW = [/not converted into Neptune steps: \[?(\w+)/, /WARNING: >> \[?(\w+)/];
const SCANS = [
  // Every vertex has a label, so this pattern alone is all of them.
  /PatternNode\[\(\?\d+, <~label>, \?\d+, <~>\) \. project distinct \?\d+ \.\], \{estimatedCardinality=INFINITY/,
  /not converted into Neptune steps: .*GraphStep\((vertex|edge),\[\]\)/,
  /WARNING: reverse traversal with no edge label/,
];

/** Undefined if the text is no such report. */
export function readPlan(report: string): Plan | undefined {
  const [, optimised] = report.split(/^Optimized Traversal$/m);
  if (optimised === undefined) return undefined;
  return {
    firstSlowStep: SLOW.map((pattern) => pattern.exec(optimised)?.[1]).find(Boolean),
    scans: SCANS.some((pattern) => pattern.test(optimised)),
  };
}
