import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { api, bodyOf, byId } from '../api.js';
import { plural } from '../format.js';
import type { Network, Shared } from '../graph/network.js';
import { typeOf } from '../identifiers.js';
import { useLoad } from '../load.js';
import { Icon, ICONS } from '../parts/icon.js';
import { Badge, CustomerLink, Identifier, Seen } from '../parts/labels.js';
import { Card } from '../parts/layout.js';
import { Empty, Loaded } from '../parts/states.js';
import { hrefOf } from '../route.js';
import { ComparisonTable } from './comparison.js';
import { RuleButton } from './rule-dialog.js';

/** Each comparison takes a request, so along a long path they wait for a click. */
const MAX_HOPS_COMPARED = 3;

interface Props {
  network: Network;
  chosen?: string;
  onChoose: (id: string) => void;
}

function SimilarPair({ identifier, holder }: { identifier: string; holder: string }): VNode {
  const customer = useLoad(() => bodyOf(api.GET('/v1/customers/{id}', byId(holder))), [holder]);
  return (
    <Loaded load={customer}>
      {({ identifiers }) => {
        const comparison = identifiers.find((each) => each.identifier === identifier)?.comparison;
        return comparison && <ComparisonTable comparison={comparison} />;
      }}
    </Loaded>
  );
}

function Person({ network, id }: { network: Network; id: string }): VNode {
  const member = network.members.get(id);
  const marks = [id === network.subject && 'subject', id === network.root && 'root', member?.verdict];
  const icon = { fraud: ICONS.flag, legitimate: ICONS.check, none: ICONS.person }[member?.verdict ?? 'none'];
  return (
    <span class="person">
      <span class={['mark', ...marks].filter(Boolean).join(' ')}>
        <Icon path={id === network.root ? ICONS.star : icon} />
      </span>
      <CustomerLink id={id} name={member?.name} />
      <Badge word={member?.verdict} />
    </span>
  );
}

function Path({ network, to, onChoose }: Props & { to: string }): VNode {
  const path = network.pathTo(to);
  return (
    <ol class="path" aria-label="Path">
      <li>
        <Person network={network} id={network.subject} />
      </li>
      {path.map((hop) => (
        <li key={hop.to}>
          <div class="hop">
            {hop.identifiers.map((identifier) => (
              <div key={identifier}>
                <button class="plain" onClick={() => onChoose(identifier)}>
                  <Identifier identifier={identifier} />
                </button>
                {[hop.from, hop.to].map(
                  (id) =>
                    network.seen(id, identifier) && (
                      <div>
                        <small class="muted">{id}</small> <Seen days={network.seen(id, identifier)} />
                      </div>
                    ),
                )}
                {typeOf(identifier) === 'similar' && path.length <= MAX_HOPS_COMPARED && (
                  <SimilarPair identifier={identifier} holder={hop.from} />
                )}
              </div>
            ))}
          </div>
          <Person network={network} id={hop.to} />
        </li>
      ))}
    </ol>
  );
}

function Holders({
  network,
  identifier,
  shared,
}: {
  network: Network;
  identifier: string;
  shared: Shared;
}): VNode {
  const { holders, isHub, links } = shared;
  return (
    <>
      <p>
        <Identifier identifier={identifier} />
      </p>
      {isHub && (
        <p class="callout amber">
          {links
            ? 'A hub that a rule has made to link.'
            : 'A hub: so many customers hold it that it links no one.'}
          <a href={hrefOf('holders', holders[0], { key: shared.key })}>All holders</a>
        </p>
      )}
      {typeOf(identifier) === 'similar' && holders[0] && (
        <SimilarPair identifier={identifier} holder={holders[0]} />
      )}
      <div class="actions">
        <RuleButton identifier={identifier} action="ignore" />
        {!links && <RuleButton identifier={identifier} action="link" />}
      </div>
      <ul class="holders" aria-label="Holders">
        {holders.map((id) => (
          <li key={id}>
            <Person network={network} id={id} />
            <Seen days={network.seen(id, identifier)} />
            {links && <RuleButton identifier={identifier} action="ignore" customer={id} />}
          </li>
        ))}
      </ul>
    </>
  );
}

/** Says in words what is lit in the picture. */
export function Evidence(props: Props): VNode {
  const { network, chosen = network.subject } = props;
  const shared = network.identifiers.get(chosen);
  const hops = network.hops.get(chosen);
  const panel = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => void panel.current?.scrollTo(0, 0), [chosen]);
  // The button that was pressed is about to go, and the keyboard must not lose its place.
  function onChoose(id: string): void {
    panel.current?.focus();
    props.onChoose(id);
  }
  const [title, about, content] = shared
    ? [
        'Shared identifier',
        `Held by ${plural(shared.holders.length, 'member')}`,
        <Holders network={network} identifier={chosen} shared={shared} />,
      ]
    : hops
      ? [
          'Why they are linked',
          `A shortest path, of ${plural(hops, 'step')}`,
          <Path network={network} to={chosen} onChoose={onChoose} />,
        ]
      : [
          'Why they are linked',
          '',
          network.members.size > 1 ? (
            <Empty title="Choose another member">Or an identifier in the picture.</Empty>
          ) : (
            <Empty title="No other account is linked to this one" />
          ),
        ];
  return (
    <Card
      title={title}
      about={about}
      kind="evidence"
      actions={
        !shared && hops ? <RuleButton action="part" customers={[network.subject, chosen]} /> : undefined
      }
    >
      <div ref={panel} class="scroll" role="group" aria-label="Evidence" tabIndex={0}>
        {content}
      </div>
    </Card>
  );
}
