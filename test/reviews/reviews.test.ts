import { backfill, holding, range } from '../support/customers.js';
import { startService } from '../support/service.js';

let api, reviewer;
beforeAll(async () => {
  const env = { KINDRED_API_KEYS: 'admin:ops:o-secret,desk:reviewer:r-secret' };
  api = await startService({ env, key: 'o-secret', policy: 'hub_limit: 4\nblocked: ["card:blocked"]' });
  reviewer = api.as('r-secret');
});
afterAll(() => api.stop());

const sizes = (...ids) => Promise.all(ids.map(async (id) => (await api.cluster(id)).cluster_size));
const rule = (body) => reviewer.ok('post', '/v1/rules', { action: 'ignore', reason: 'Checked', ...body });
const review = (id, verdict) =>
  reviewer.ok('post', `/v1/customers/${id}/reviews`, { verdict, reason: `Looks ${verdict}` });
const alerts = async (kind, about) =>
  (await api.all(`/v1/alerts?kind=${kind}`, 'alerts')).filter((alert) =>
    [alert.customer, alert.identifier].includes(about),
  );
const audit = (subject) => api.all(`/v1/audit?subject=${subject}`, 'entries');

test('a fraud verdict sends the cluster to review, and the latest verdict counts', async () => {
  await api.signUp('US_a1', holding('card:a'));
  await api.signUp('US_a2', holding('card:a', 'device:a'));
  await review('US_a1', 'fraud');
  expect(await api.signUp('DE_a3', holding('device:a'))).toMatchObject({
    decision: 'review',
    reasons: [{ code: 'fraud', customer: 'US_a1', hops: 2 }],
  });
  expect([(await api.cluster('US_a1')).hops_to_fraud, (await api.cluster('DE_a3')).hops_to_fraud]).toEqual([
    0, 2,
  ]);

  await review('US_a1', 'legitimate');
  await review('US_a2', 'legitimate');
  expect(await api.customer('DE_a3')).toMatchObject({
    decision: 'review',
    current_decision: 'new',
    hops_to_fraud: null,
  });
  expect(await api.customer('US_a2')).toMatchObject({
    decision: 'duplicate',
    current_decision: 'new',
    verdict: 'legitimate',
  });
  expect(await audit('US_a1')).toMatchObject([
    {
      actor: 'desk',
      action: 'customer.reviewed',
      from: 'fraud',
      to: 'legitimate',
      reason: 'Looks legitimate',
    },
    { to: 'fraud' },
  ]);
  expect((await api.post('/v1/customers/US_none/reviews', { verdict: 'fraud', reason: 'x' })).status).toBe(
    404,
  );
});

describe('rules', () => {
  test('an ignored identifier links no one, through reloads and repeats, until the rule is undone', async () => {
    const signUp = (id) => api.signUp(id, { account_email: 'desk@hostel.net' });
    await signUp('US_b1');
    await signUp('US_b2');
    const { id, identifier } = await rule({ identifier: 'email:Desk@Hostel.net' });
    expect(identifier).toBe('email:desk@hostel.net');
    expect(await signUp('US_b2')).toMatchObject({ decision: 'duplicate', current_decision: 'new' });
    await backfill(api, [{ id: 'US_b1', identifiers: [identifier] }]);
    expect((await signUp('US_b3')).decision).toBe('new');
    expect(await api.post('/v1/rules', { identifier, action: 'ignore', reason: 'Again' })).toMatchObject({
      status: 200,
      body: { id },
    });

    await reviewer.ok('delete', `/v1/rules/${id}`);
    expect(await sizes('US_b1')).toEqual([3]);
    expect((await api.delete(`/v1/rules/${id}`)).status).toBe(404);
    expect((await api.all('/v1/rules', 'rules')).map((each) => each.id)).not.toContain(id);
    expect(await audit(id)).toMatchObject([
      { action: 'rule.deleted', actor: 'desk' },
      { action: 'rule.created', identifier, reason: 'Checked' },
    ]);
  });

  test('cutting the root is previewed, and then leaves the others together', async () => {
    for (const i of range(3)) await api.signUp(`US_c${i}`, holding('card:c'));
    const cut = { identifier: 'card:c', customer: 'US_c0', action: 'ignore' };
    expect(await reviewer.ok('post', '/v1/rules?dry_run=true', cut)).toMatchObject({
      clusters: [
        { root_in_cluster: 'US_c1', cluster_size: 2 },
        { root_in_cluster: 'US_c0', cluster_size: 1 },
      ],
      clusters_before: [{ cluster_size: 3 }],
      changed_decisions: [{ customer: 'US_c1', from: 'duplicate', to: 'new' }],
      truncated: false,
    });
    expect(await sizes('US_c0')).toEqual([3]);
    const { id } = await rule(cut);
    await api.signUp('US_c0', holding('card:c'));
    await backfill(api, [{ id: 'US_c0', identifiers: ['card:c'] }]);
    expect(await sizes('US_c0', 'US_c2')).toEqual([1, 2]);
    expect((await api.customer('US_c0')).identifiers).toMatchObject([
      { cut: true, links: false, count_connections: 3 },
    ]);
    await api.ok('delete', `/v1/rules/${id}`);
    expect(await sizes('US_c0', 'US_c2')).toEqual([3, 3]);
  });

  test('a hub that is a ring can be made to link', async () => {
    await backfill(
      api,
      range(9).map((i) => ({ id: `US_d${i}`, identifiers: ['device:d'] })),
    );
    const link = { identifier: 'device:d', action: 'link' };
    expect(await api.ok('post', '/v1/rules?dry_run=true', link)).toMatchObject({
      clusters: [{ cluster_size: 9 }],
      truncated: false,
    });
    await rule(link);
    expect(await api.signUp('US_d9', holding('device:d'))).toMatchObject({
      decision: 'duplicate',
      cluster_size: 10,
    });
    expect((await api.customer('US_d9')).identifiers).toMatchObject([{ hub: true, links: true }]);
  });

  test.each([
    [{ identifier: 'card:unheard-of' }, 404, 'identifier_not_found'],
    [{ identifier: 'card:c', customer: 'US_e' }, 404, 'identifier_not_held'],
    [{ identifier: 'ip:192.0.2.1', action: 'link' }, 422, 'cannot_link'],
    [{ identifier: 'card:blocked', action: 'link' }, 422, 'cannot_link'],
    [{ identifier: 'card:c', customer: 'US_c1', action: 'link' }, 400, 'invalid_request'],
    [{ identifier: 'card:c', customer_id: 'US_c1' }, 400, 'invalid_request'],
    [{ identifier: 'card:c', reason: undefined }, 400, 'invalid_request'],
    [{ identifier: 'US_e' }, 400, 'invalid_request'],
  ])('%j is refused', async (body, status, code) => {
    await api.signUp('US_e', { ip: '192.0.2.1', card_fingerprint: 'blocked' });
    expect((await api.post('/v1/rules', { action: 'ignore', reason: 'x', ...body })).body).toMatchObject({
      status,
      code,
    });
  });
});

describe('alerts', () => {
  test('a hub raises one alert, which shows its holders, and stays dismissed', async () => {
    for (const i of range(4)) await api.signUp(`US_f${i}`, holding('card:f'));
    await review('US_f1', 'fraud');
    expect(await alerts('hub', 'card:f')).toEqual([]);
    await api.signUp('US_f4', holding('card:f'));
    const [alert] = await alerts('hub', 'card:f');
    expect(alert.holders.map(({ verdict }) => verdict)).toEqual([null, 'fraud', null, null, null]);
    await api.ok('patch', `/v1/alerts/${alert.id}`, { status: 'dismissed' });
    for (const id of ['US_f5', 'US_f5']) await api.signUp(id, holding('card:f'));
    expect(await alerts('hub', 'card:f')).toMatchObject([{ status: 'dismissed' }]);
    expect(await alerts('signup_review', 'US_f5')).toMatchObject([{ status: 'open' }]);
    expect(await alerts('signup_review', 'US_f3')).toEqual([]);
  });

  test('a late duplicate is raised once, for whoever was new until their own write', async () => {
    await api.signUp('US_g1', holding('card:g1'));
    await api.signUp('US_g2', holding('card:g2'));
    await api.signUp('US_g3', holding('card:g3'));
    await api.signUp('US_g4', { ...holding('card:g1'), checkout_success: false });
    await api.change('US_g1', holding('card:g2'));
    await api.change('US_g2', { first_name: 'Gil' });
    await api.signUp('US_g3', holding('card:g1'));
    await api.change('US_g3', holding('card:g2'));
    await api.change('US_g4', { checkout_success: true });
    for (const id of ['US_g2', 'US_g4']) expect(await alerts('late_duplicate', id)).toEqual([]);
    for (const id of ['US_g1', 'US_g3'])
      expect(await alerts('late_duplicate', id)).toMatchObject([{ other_customer: 'US_g2' }]);
  });

  test('an alert is confirmed with a note, filtered, paged and audited', async () => {
    for (const id of ['US_h1', 'US_h2'])
      await api.signUp(id, { ...holding('card:h'), checkout_success: false });
    for (const id of ['US_h2', 'US_h1']) await api.change(id, { checkout_success: true });
    const [{ id }] = await alerts('late_duplicate', 'US_h1');
    const confirmed = await reviewer.ok('patch', `/v1/alerts/${id}`, {
      status: 'confirmed',
      note: 'Same person',
    });
    expect(confirmed).toMatchObject({ status: 'confirmed', note: 'Same person', updated_by: 'desk' });
    expect(await api.ok('get', `/v1/alerts/${id}`)).toEqual(confirmed);
    expect(await api.all('/v1/alerts?status=confirmed&kind=late_duplicate', 'alerts')).toEqual([confirmed]);
    expect(await audit(id)).toMatchObject([
      { actor: 'desk', from: 'open', to: 'confirmed', reason: 'Same person' },
    ]);
    const everything = await api.all('/v1/alerts', 'alerts');
    expect(everything[0].id).toBe(id);
    expect(await api.all('/v1/alerts', 'alerts', 2)).toEqual(everything);
    expect((await api.patch(`/v1/alerts/${id}`, {})).status).toBe(400);
    expect((await api.patch('/v1/alerts/none', { status: 'open' })).status).toBe(404);
  });
});
