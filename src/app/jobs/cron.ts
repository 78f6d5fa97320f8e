import { CronExpressionParser } from 'cron-parser';

/** The first time after `after` that a cron expression names, in UTC. */
export function nextDue(cron: string, after: number): number {
  return CronExpressionParser.parse(cron, { currentDate: after, tz: 'UTC', hashSeed: cron }).next().getTime();
}

export function isCron(text: string): boolean {
  try {
    // The parser fills in missing fields, which would make a typo run every minute.
    return /^(@\w+|\S+(\s+\S+){4,5})$/.test(text) && nextDue(text, Date.now()) > 0;
  } catch {
    return false;
  }
}
