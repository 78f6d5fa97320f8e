import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import { api, bodyOf } from '../api.js';
import type { Schemas } from '../api.js';
import { plural } from '../format.js';
import { lookOf } from '../identifiers.js';
import { useLoad } from '../load.js';
import { onFields } from '../parts/controls.js';
import type { Fields } from '../parts/controls.js';
import { Icon, ICONS } from '../parts/icon.js';
import { SUMMARY_COLUMNS } from '../parts/labels.js';
import { Page } from '../parts/layout.js';
import { Empty, Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';
import type { Column } from '../parts/table.js';
import { go, hrefOf } from '../route.js';
import { privateSignal } from '../session.js';
import '../styles/desk.css';

type Result = Schemas['SearchResult']['customers'][number];

const LIMIT = 200;
const HINT =
  'Give a name or part of one, an address, a postcode, a surname with a postcode, an email, a phone number, a voucher code, or the id of a customer, order, card or device.';

const NARROW = 'Too many could match to show them all. Add a postcode, or give more of the name.';

const FOUND_BY: Record<string, string | undefined> = {
  name_part: 'Part of the name',
  name_postcode: 'Name and postcode',
  name_address: 'Name and address',
  building: 'Same building',
};

function lines(first: string | null, ...rest: (string | null)[]): VNode | null {
  if (!first && !rest.some(Boolean)) return null;
  return (
    <span class="stack">
      {first && <bdi>{first}</bdi>}
      {rest.map(
        (line) =>
          line && (
            <small>
              <bdi>{line}</bdi>
            </small>
          ),
      )}
    </span>
  );
}

const COLUMNS: Column<Result>[] = [
  ...SUMMARY_COLUMNS.slice(0, 1),
  ['Address', (row) => lines(row.address, ...row.earlier_addresses.map((each) => `Earlier: ${each}`))],
  ['Email and phone', ({ email, phone }) => lines(email, phone)],
  ...SUMMARY_COLUMNS.slice(1),
  ['Found by', ({ matched_by }) => FOUND_BY[matched_by] ?? lookOf(matched_by).label],
];

const search = privateSignal<{ query: string }>();

export function SearchBox(): VNode {
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const isTyping = event.target instanceof Element && event.target.closest('input, textarea, select');
      if (event.key !== '/' || isTyping || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      input.current?.focus();
      input.current?.select();
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);

  function submit(field: Fields): void {
    if (field('query') === '') return;
    search.set({ query: field('query') });
    go(hrefOf('search'));
  }

  return (
    <form class="search" role="search" aria-label="Customers" onSubmit={onFields(submit)}>
      <Icon path={ICONS.search} />
      <input
        ref={input}
        name="query"
        type="search"
        aria-label="Search customers"
        aria-keyshortcuts="/"
        placeholder="Name, address, email, order…"
        autocomplete="off"
        spellcheck={false}
      />
      <kbd aria-hidden="true">/</kbd>
    </form>
  );
}

function Results({ asked }: { asked: { query: string } }): VNode {
  const found = useLoad(() => bodyOf(api.POST('/v1/search', { body: { ...asked, limit: LIMIT } })), [asked]);
  const box = useRef<HTMLDivElement>(null);
  // A second Enter then opens the first result.
  useEffect(() => box.current?.querySelector('a')?.focus(), [found.data]);
  return (
    <div class="card found" ref={box}>
      <Loaded load={found}>
        {({ customers, truncated }) =>
          customers.length === 0 ? (
            <Empty title="No customer found">{truncated ? NARROW : HINT}</Empty>
          ) : (
            <>
              <Table label="Customers found" rows={customers} columns={COLUMNS} />
              <p class="foot">
                {plural(customers.length, 'customer')}
                {truncated && `. ${NARROW}`}
              </p>
            </>
          )
        }
      </Loaded>
    </div>
  );
}

export function SearchPage(): VNode {
  const asked = search.use();
  return (
    <Page title="Search" about={asked ? <q>{asked.query}</q> : HINT}>
      {asked && <Results asked={asked} />}
    </Page>
  );
}
