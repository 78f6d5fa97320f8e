import type { Build } from './kindred.js';
import type { Report } from './report.js';

/** What each part of the benchmark is given. */
export interface Run {
  report: Report;
  /** A folder of its own. */
  scratch: string;
  /** The smaller first. */
  sizes: [number, ...number[]];
  samples: number;
  /** The commit that `--against` names. */
  earlier?: Build;
}
