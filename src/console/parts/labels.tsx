import type { ComponentChildren, VNode } from 'preact';
import type { Schemas } from '../api.js';
import { formatDay, formatTime, sentenceCase } from '../format.js';
import { lookOf, typeOf, valueOf } from '../identifiers.js';
import { hrefOf } from '../route.js';
import { Icon } from './icon.js';
import type { Column } from './table.js';

type Tone = 'red' | 'amber' | 'green' | 'blue' | 'grey';

const WORDS_BY_TONE: [Tone, string[]][] = [
  ['red', ['duplicate', 'fraud', 'high', 'failed', 'confirmed', 'different']],
  ['amber', ['review', 'ring', 'medium', 'partial', 'hub', 'late', 'close', 'pending']],
  ['green', ['new', 'legitimate', 'succeeded', 'completed', 'same']],
  ['blue', ['open', 'running', 'root']],
];

export const toneOf = (word: string): Tone =>
  WORDS_BY_TONE.find(([, words]) => words.includes(word))?.[0] ?? 'grey';

/** A decision, verdict, status or the like, in the one colour that it has everywhere. */
export function Badge({
  word,
  children,
}: {
  word?: string | null;
  children?: ComponentChildren;
}): VNode | null {
  return word ? <span class={`badge ${toneOf(word)}`}>{children ?? sentenceCase(word)}</span> : null;
}

export function Time({ at, dayOnly }: { at: string | null; dayOnly?: boolean }): VNode {
  if (at === null) return <span class="muted">No date</span>;
  return (
    <time dateTime={at} title={at}>
      {dayOnly ? formatDay(at) : formatTime(at)}
    </time>
  );
}

/** The first and the last day of a sighting. */
export function Seen({ days }: { days?: string[] }): VNode | null {
  return days ? <small class="muted">seen {[...new Set(days)].map(formatDay).join(' to ')}</small> : null;
}

export function CustomerLink({ id, name }: { id: string; name?: string | null }): VNode {
  return (
    <span>
      <a href={hrefOf('customers', id)}>{name ?? id}</a> {name && <small>{id}</small>}
    </span>
  );
}

export const SUMMARY_COLUMNS: Column<Schemas['CustomerSummary']>[] = [
  ['Customer', ({ id, name }) => <CustomerLink id={id} name={name} />],
  ['Signed up', ({ created_at }) => <Time at={created_at} />],
  ['Verdict', ({ verdict }) => verdict && <Badge word={verdict} />],
];

export function TypeIcon({ type }: { type: string }): VNode {
  const { colour, icon } = lookOf(type);
  return (
    <span class="type-icon" style={{ background: colour }}>
      <Icon path={icon} />
    </span>
  );
}

export function Identifier({ identifier }: { identifier: string }): VNode {
  const type = typeOf(identifier);
  const value = valueOf(identifier);
  return (
    <span class="identifier" title={identifier}>
      <TypeIcon type={type} />
      <span>
        <span class={value && 'muted'}>{lookOf(type).label}</span> {value && <bdi>{value}</bdi>}
      </span>
    </span>
  );
}
