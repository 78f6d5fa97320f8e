import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { formatNumber } from '../format.js';
import type { Member, Network } from '../graph/network.js';
import { Badge, Time } from '../parts/labels.js';
import { Card } from '../parts/layout.js';
import { Empty } from '../parts/states.js';
import { go, hrefOf } from '../route.js';

const MAX_UNFILTERED_MEMBERS = 12;

const optionId = (member: Member): string => `member-${member.nth_in_cluster}`;
const open = (id: string): void => go(hrefOf('customers', id));

interface Props {
  network: Network;
  chosen?: string;
  onChoose: (id: string) => void;
}

export function Members({ network, chosen, onChoose }: Props): VNode {
  const [filter, setFilter] = useState('');
  const list = useRef<HTMLUListElement>(null);
  const wanted = filter.trim().toLowerCase();
  const members = [...network.members.values()].filter(({ id, name, verdict }) =>
    [id, name, verdict].some((text) => text?.toLowerCase().includes(wanted)),
  );
  const index = members.findIndex(({ id }) => id === chosen);
  const current = members[index];

  // Not scrollIntoView, which would move the page too.
  useLayoutEffect(() => {
    const [box, row] = [list.current, current && document.getElementById(optionId(current))];
    if (!box || !row) return;
    const lowest = row.offsetTop + row.offsetHeight - box.clientHeight;
    box.scrollTop = Math.min(row.offsetTop, Math.max(box.scrollTop, lowest));
  }, [current?.id]);

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === 'Enter' && current) return open(current.id);
    const step = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10, End: Infinity, Home: -Infinity }[
      event.key
    ];
    const next = step && members[Math.max(0, Math.min(members.length - 1, index + step))];
    if (!next) return;
    event.preventDefault();
    onChoose(next.id);
  }

  return (
    <Card title="Members" about={`${formatNumber(network.members.size)}, in signup order`} kind="members">
      {(network.members.size > MAX_UNFILTERED_MEMBERS || filter !== '') && (
        <input
          type="search"
          aria-label="Filter members"
          placeholder="Filter by name, id or verdict"
          value={filter}
          onInput={(event) => setFilter(event.currentTarget.value)}
        />
      )}
      {members.length === 0 ? (
        <Empty title="No member matches" />
      ) : (
        <ul
          ref={list}
          role="listbox"
          aria-label="Members"
          aria-activedescendant={current && optionId(current)}
          tabIndex={0}
          onKeyDown={onKeyDown}
        >
          {members.map((member) => (
            <li
              key={member.id}
              id={optionId(member)}
              role="option"
              aria-selected={member === current}
              onClick={() => onChoose(member.id)}
              onDblClick={() => open(member.id)}
            >
              <small class="nth">{member.nth_in_cluster}</small>
              <span class="stack">
                <span class="badges">
                  <bdi>{member.name ?? member.id}</bdi>
                  {member.id === network.subject && <Badge word="subject">This one</Badge>}
                  {member.id === network.root && <Badge word="root">First account</Badge>}
                  <Badge word={member.verdict} />
                </span>
                <small>
                  {member.name && `${member.id} · `}
                  <Time at={member.created_at} dayOnly />
                  {member.checkout_success === false && ' · checkout failed'}
                </small>
              </span>
            </li>
          ))}
        </ul>
      )}
    </Card>
  );
}
