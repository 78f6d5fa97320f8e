import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { LOCAL_ONLY } from './local-only.js';

const LINES = ['3.7', '3.8'];

/** Fails a whole run unless each traversal in src/store passed the bytecode check and ran on each line. */
export default class TraversalReporter {
  constructor({ testPathPatterns, testNamePattern, onlyChanged, onlyFailures, shard, watchAll }) {
    this.isNarrowed = Boolean(
      process.env.KINDRED_TEST_LINE ||
      testPathPatterns.isSet() ||
      testNamePattern ||
      onlyChanged ||
      onlyFailures ||
      shard ||
      watchAll,
    );
  }

  onRunStart() {
    if (this.isNarrowed) return;
    this.file = path.join(mkdtempSync(path.join(tmpdir(), 'kindred-traversals-')), 'seen');
    writeFileSync(this.file, '');
    process.env.KINDRED_TEST_SEEN = this.file;
  }

  async onRunComplete(projects, { numFailedTestSuites, wasInterrupted }) {
    if (this.isNarrowed) return;
    const seen = new Set(readFileSync(this.file, 'utf8').split('\n'));
    rmSync(path.dirname(this.file), { recursive: true });
    if (numFailedTestSuites > 0 || wasInterrupted || projects.size <= LINES.length) return;
    const { graphSources, traversalNames } = await import('./traversals.js');
    const names = traversalNames(graphSources()).filter((name) => !LOCAL_ONLY.has(name));
    const gaps = LINES.flatMap((line) => {
      const missed = names.filter((name) => !seen.has(`${line} ${name}`));
      return missed.length > 0
        ? `No test checked and ran these on TinkerPop ${line}: ${missed.join(', ')}.`
        : [];
    });
    if (gaps.length > 0) this.error = new Error(gaps.join('\n'));
    console.error(this.error?.message ?? `Traversals: ${names.length}, each checked and run on both lines.`);
  }

  getLastError() {
    return this.error;
  }
}
