import { cpus, totalmem } from 'node:os';

type Unit = 'ms' | 's' | '/s' | 'MB' | '%' | '';

export interface Row {
  work: string;
  /** Customers, rows or payments. */
  size: number;
  unit: Unit;
  ours: number | undefined;
  against?: [name: string, value: number | undefined];
  /** Bounds on the ratio, or on our own figure if nothing is compared. */
  most?: number;
  least?: number;
}

const HEADER = ['Work', 'Size', 'Kindred', 'Growth', 'Compared with', 'Ratio', 'Target', 'Met'];

export const count = (value: number): string => Math.round(value).toLocaleString('en-US');

function figure(value: number, unit: Unit): string {
  return `${value >= 99.95 ? count(value) : value.toPrecision(3)}${/^[a-z]/i.test(unit) ? ' ' : ''}${unit}`;
}

export function progress(text: string): void {
  console.error(`[${count(performance.now() / 1000).padStart(5)} s] ${text}`);
}

const print = (cells: string[]): void => console.log(`| ${cells.join(' | ')} |`);

/** Prints each row as it comes, so that a run that is cut short still has them. */
export class Report {
  private readonly notes = new Set<string>();
  private readonly smallest = new Map<string, { size: number; ours: number }>();

  constructor() {
    print(HEADER);
    print(HEADER.map(() => '-'));
  }

  note(text: string): void {
    if (!this.notes.has(text)) progress(text);
    this.notes.add(text);
  }

  /** A row whose own figure is missing is dropped. One that lacks its rival's has no verdict. */
  add({ work, size, unit, ours, against, most, least }: Row): void {
    if (ours === undefined) return;
    const smallest = this.smallest.get(work) ?? { size, ours };
    this.smallest.set(work, smallest);
    const [name, theirs] = against ?? [];
    const judged = against ? ours / (theirs ?? NaN) : ours;
    const bound = (value: number): string => (against ? `${Number(value.toFixed(2))}×` : figure(value, unit));
    const target = most ? `≤ ${bound(most)}` : least ? `≥ ${bound(least)}` : '';
    const met = judged <= (most ?? Infinity) && judged >= (least ?? 0);
    print([
      work,
      count(size),
      figure(ours, unit),
      size === smallest.size ? '' : `${(ours / smallest.ours).toFixed(2)}×`,
      against ? `${name}: ${theirs === undefined ? 'left out' : figure(theirs, unit)}` : '',
      against && theirs ? `${judged.toFixed(2)}×` : '',
      target,
      !target || Number.isNaN(judged) ? '' : met ? 'yes' : '**no**',
    ]);
  }

  end(): void {
    const machine = `${cpus().length} cores of ${cpus()[0]?.model}, ${count(totalmem() / 2 ** 30)} GB`;
    const minutes = count(performance.now() / 60_000);
    console.log(`\n- Run on ${machine}, Node ${process.versions.node}, in ${minutes} minutes.`);
    for (const text of this.notes) console.log(`- ${text}`);
  }
}
