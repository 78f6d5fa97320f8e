import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { plural } from '../format.js';
import { lookOf, typeOf } from '../identifiers.js';
import { Toggle } from '../parts/controls.js';
import { Icon, ICONS } from '../parts/icon.js';
import { TypeIcon } from '../parts/labels.js';
import { Card } from '../parts/layout.js';
import { Drawing } from './drawing.js';
import { elementsOf } from './elements.js';
import type { Network } from './network.js';

const REACHES = { near: '2 steps', all: 'All' };
const NEAR = 2;
/** More take seconds to lay out, so they wait to be asked for. */
const MAX_MEMBERS_AT_FIRST = 1000;
const [ZOOM, PAN] = [1.4, 60];

const KEYS: Record<string, ((drawing: Drawing) => void) | undefined> = {
  '+': (drawing) => drawing.zoomBy(ZOOM),
  '=': (drawing) => drawing.zoomBy(ZOOM),
  '-': (drawing) => drawing.zoomBy(1 / ZOOM),
  0: (drawing) => drawing.fit(),
  ArrowLeft: (drawing) => drawing.panBy(PAN, 0),
  ArrowRight: (drawing) => drawing.panBy(-PAN, 0),
  ArrowUp: (drawing) => drawing.panBy(0, PAN),
  ArrowDown: (drawing) => drawing.panBy(0, -PAN),
};

function Legend({ network }: { network: Network }): VNode {
  const verdicts = new Set([...network.members.values()].map(({ verdict }) => verdict));
  const marks = [
    ['subject', 'This customer', ICONS.person, true],
    ['root', 'First account', ICONS.star, true],
    ['fraud', 'Fraud', ICONS.flag, verdicts.has('fraud')],
    ['legitimate', 'Legitimate', ICONS.check, verdicts.has('legitimate')],
    ['hub', 'Hub', '', [...network.identifiers.values()].some(({ isHub }) => isHub)],
    ['expired', 'Expired', '', network.near.expired_links.length > 0],
    ['doubt', 'Clues that fell short', '', network.near.near_misses.length > 0],
  ] as const;
  return (
    <ul class="legend" aria-label="Legend">
      {marks.map(
        ([kind, label, icon, isUsed]) =>
          isUsed && (
            <li key={kind}>
              <span class={`mark ${kind}`}>{icon && <Icon path={icon} />}</span> {label}
            </li>
          ),
      )}
      {[...new Set([...network.identifiers.keys()].map(typeOf))].sort().map((type) => (
        <li key={type}>
          <TypeIcon type={type} /> {lookOf(type).label}
        </li>
      ))}
    </ul>
  );
}

interface Props {
  network: Network;
  chosen?: string;
  /** Only the first one given is used. */
  onChoose: (id: string) => void;
}

export function Picture({ network, chosen, onChoose }: Props): VNode {
  const canvas = useRef<HTMLDivElement>(null);
  const drawing = useRef<Drawing>(null);
  const [reach, setReach] = useState<keyof typeof REACHES>(
    network.members.size > MAX_MEMBERS_AT_FIRST ? 'near' : 'all',
  );
  const elements = useMemo(() => elementsOf(network, reach === 'near' ? NEAR : Infinity), [network, reach]);

  useLayoutEffect(() => {
    if (canvas.current) drawing.current = new Drawing(canvas.current, onChoose);
    return () => drawing.current?.destroy();
  }, []);
  useLayoutEffect(() => drawing.current?.show(elements), [elements]);
  useLayoutEffect(() => drawing.current?.light(network, chosen), [elements, chosen]);

  function onKeyDown(event: KeyboardEvent): void {
    const act = KEYS[event.key];
    if (!act || !drawing.current || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    act(drawing.current);
  }

  /** The wheel scrolls the page until the picture has been clicked. */
  function onWheel(event: WheelEvent): void {
    if (!event.ctrlKey && document.activeElement !== canvas.current) event.stopPropagation();
  }

  const tool = (label: string, icon: string, key: string): VNode => (
    <button
      class="small"
      aria-label={label}
      title={label}
      onClick={() => drawing.current && KEYS[key]?.(drawing.current)}
    >
      <Icon path={icon} />
    </button>
  );
  const isDeep = [...network.hops.values()].some((hops) => hops > NEAR);
  const actions = (
    <>
      {isDeep && <Toggle label="Members drawn" options={REACHES} value={reach} onChange={setReach} />}
      {isDeep && (
        <button class="small" onClick={() => drawing.current?.fit(true)}>
          Zoom to path
        </button>
      )}
      {tool('Zoom out', ICONS.minus, '-')}
      {tool('Zoom in', ICONS.plus, '+')}
      {tool('Fit to view', ICONS.fit, '0')}
    </>
  );

  return (
    <Card title="Cluster" kind="picture" actions={actions}>
      <div
        class="frame"
        onWheelCapture={onWheel}
        onPointerDown={() => canvas.current?.focus({ preventScroll: true })}
      >
        <div
          ref={canvas}
          class="canvas"
          role="img"
          aria-label={`A drawing of ${plural(network.members.size, 'member')} and ${plural(network.identifiers.size, 'shared identifier')}. Arrow keys move it; plus and minus zoom.`}
          tabIndex={0}
          onKeyDown={onKeyDown}
        />
      </div>
      <Legend network={network} />
    </Card>
  );
}
