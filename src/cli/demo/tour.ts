import { RING_CARD } from './rings.js';

const SIGHTS = [
  ['customers/US_1008', 'a ring, with a fraud verdict and a hub'],
  ['customers/US_2006', 'a chain'],
  ['customers/US_3003', 'a household'],
  ['customers/US_4002', 'a disguised duplicate, field by field'],
  ['customers/US_6104', 'an abuser who invents names and flats'],
  ['customers/US_6302', 'the next tenant, who is new'],
  ['customers/US_6202', 'clues that fall short, for review'],
  ['customers/US_9045', 'a voucher farm'],
  ['campaigns', 'a voucher: granted, refused, and found to be a repeat'],
  ['alerts', 'a ring, a hub, a late duplicate, card abuse'],
  ['reports', 'by account and by person'],
  ['jobs', 'a load with rejected rows'],
] as const;

const REQUESTS: [about: string, path: string, body?: object][] = [
  [
    "Sign up with the ring's card: a duplicate",
    '/v1/signups',
    { business_unit: 'US', customer_id: '1', card_fingerprint: RING_CARD },
  ],
  [
    'Sign up a stranger: new',
    '/v1/signups',
    { business_unit: 'US', customer_id: '2', account_email: 'zed.nobody@example.org' },
  ],
  ['Who shares identifiers with a customer', '/v1/customers/US_1001/matches'],
  ['Their whole cluster', '/v1/customers/US_1001/cluster'],
  ['From one end of the chain to the other', '/v1/customers/US_2001/path/US_2006'],
  ['Find a customer by phone', '/v1/search', { query: '330 555 0147' }],
];

/** What the demo prints once it is ready. */
export function tour(url: string, needsKey: boolean): string {
  const curl = needsKey ? 'curl -H "authorization: Bearer $KEY"' : 'curl';
  const requests = REQUESTS.flatMap(([about, path, body]) => [
    `  # ${about}`,
    `  ${curl} ${url}${path}${body ? ` -H 'content-type: application/json' -d '${JSON.stringify(body)}'` : ''}`,
  ]);
  return [
    `The Kindred demo is listening on ${url}`,
    'Everyone in it is invented, and all is deleted when you stop it with Ctrl-C.',
    '',
    'In the console:',
    ...SIGHTS.map(([page, about]) => `  ${url}/#/${page.padEnd(19)} ${about}`),
    '',
    `Requests to try${needsKey ? ', with an ops key in $KEY' : ''} (all are described at ${url}/docs):`,
    ...requests,
  ].join('\n');
}
