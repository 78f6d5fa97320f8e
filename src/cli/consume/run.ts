import { TopicReader } from '../../adapters/kafka/reader.js';
import { prepareTopics } from '../../adapters/kafka/topics.js';
import { createLog } from '../../adapters/runtime/log.js';
import { SetupError } from '../../domain/common/problem.js';
import { untilSignalled } from '../service.js';
import { readSettings } from '../settings.js';
import { openHost } from './host.js';
import { serveMetrics } from './metrics-server.js';
import { Progress } from './progress.js';
import { readConsumerSettings } from './settings.js';
import type { ConsumerFlags } from './settings.js';
import { storeMessages } from './store.js';

export interface ConsumeOptions extends ConsumerFlags {
  untilCaughtUp?: boolean;
  url?: string;
}

const REPORT_EVERY_MS = 30_000;

/** Resolves to the exit code. */
export async function runConsumer({ url, untilCaughtUp = false, ...flags }: ConsumeOptions): Promise<number> {
  const settings = readSettings({ PORT: '0', ...process.env });
  const kafka = readConsumerSettings(process.env, flags);
  if (url !== undefined && !(/^https?:\/\//.test(url) && URL.canParse(url)))
    throw new SetupError('--url must be an http or https URL.');
  const log = createLog(settings);
  await prepareTopics(kafka);

  const host = await openHost(url, settings, log);
  const stopping = new AbortController();
  const { signal } = stopping;
  void untilSignalled().then(() => stopping.abort());
  void host.lost?.then((failure) => stopping.abort(failure));
  const progress: Progress = new Progress(() => reader.lag());
  const reader = new TopicReader(kafka, {
    store: (messages) => storeMessages(messages, { host, progress, log, signal }),
    signal,
    untilCaughtUp,
    log,
  });
  const reports = setInterval(() => void progress.report(log), REPORT_EVERY_MS);
  let metrics;
  try {
    if (kafka.metricsPort !== undefined)
      metrics = await serveMetrics(kafka.metricsPort, progress, settings, log);
    log.info({ topic: kafka.topic, group: kafka.group }, 'joining the group');
    await reader.run();
    if (signal.reason instanceof SetupError) throw signal.reason;
    log.info(progress.counts, signal.aborted ? 'stopped' : 'caught up');
    return !signal.aborted && progress.counts.dead_letter > 0 ? 2 : 0;
  } finally {
    clearInterval(reports);
    await Promise.all([metrics?.drain(), host.close()]);
  }
}
