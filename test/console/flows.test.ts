import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { startService } from '../support/service.js';
import {
  barriers,
  button,
  confirm,
  describeInBrowser,
  drawn,
  region,
  settled,
  shows,
  signIn,
} from './browser.js';

const MARKUP = '<img src=x onerror=alert(1)>';

describeInBrowser('the console', (openUrl) => {
  let service;
  beforeAll(async () => {
    service = await startService({
      env: { KINDRED_API_KEYS: 'rita:reviewer:rita-key,otto:ops:otto-key,shop:checkout:shop-key' },
      key: 'otto-key',
      policy: 'hub_limit: 3',
    });
  });
  afterAll(() => service?.stop());

  const open = (hash, options = {}) => openUrl(`${service.url}/#/${hash}`, { key: 'rita-key', ...options });
  const follow = (page, name) => page.getByRole('navigation').getByRole('link', { name }).click();
  const marked = async (page, mark) =>
    (await drawn(page))
      .filter(({ marks }) => marks.includes(mark))
      .map(({ id }) => id)
      .sort();

  /** In signup order. */
  async function signUp(customers) {
    for (const [id, fields] of Object.entries(customers)) await service.signUp(id, fields);
  }

  test('an empty service says so on each page', async () => {
    const page = await open('', { key: 'otto-key' });
    for (const [name, text] of [
      ['Alerts', 'No open alerts'],
      ['Clusters', 'No analysis has run yet'],
      ['Reports', 'No analysis has run yet'],
      ['Rules', 'No rules'],
      ['Campaigns', 'No campaigns'],
      ['Audit', 'Nothing has been changed yet'],
      ['Jobs', 'No job has run yet'],
    ]) {
      await follow(page, name);
      await shows(page.locator('h1'), name);
      await shows(page.locator('main'), text);
    }
    await follow(page, 'Reports');
    await button(page, 'Run an analysis').click();
    await confirm(page, 'Start analysis');
    await shows(region(page, 'Progress'), 'Succeeded');
    await follow(page, 'Reports');
    await shows(region(page, 'Daily sales'), 'Nothing to report');
    expect(await page.locator('main').innerText()).not.toMatch(/NaN|undefined/);
  });

  test('a shared link survives sign-in, which refuses wrong keys, and sign-out forgets the key', async () => {
    await signUp({ A_1: { first_name: 'Ada', last_name: 'Quillow' } });
    const page = await open('customers/A_1', { key: undefined, failures: [401] });
    expect(await barriers(page)).toEqual([]);
    await signIn(page, 'wrong');
    await shows(page.getByRole('alert'), 'This API key is not known.');
    await signIn(page, 'shop-key');
    await shows(page.getByRole('alert'), 'needs a reviewer or ops key');
    await signIn(page, 'rita-key');
    await shows(page.locator('h1'), 'Ada Quillow');
    expect(await page.getByRole('navigation').innerText()).not.toContain('Jobs');
    expect(await button(page, 'Erase').count()).toBe(0);

    await page.reload();
    await shows(page.locator('h1'), 'Ada Quillow');
    expect(await page.evaluate(() => localStorage.length)).toBe(0);
    await button(page, 'Sign out').click();
    await page.reload();
    await shows(page.locator('h1'), 'Sign in');
  });

  test('the keyboard alone finds a customer, follows a path and gives a verdict', async () => {
    await signUp({
      B_1: { card_fingerprint: 'b' },
      B_2: { card_fingerprint: 'b', device_id: 'b' },
      B_3: { device_id: 'b', account_email: 'zed@example.org', first_name: 'Zed', last_name: 'Varn' },
    });
    const page = await open('');
    const urls = [];
    page.on('request', (request) => urls.push(request.url()));
    page.on('framenavigated', (frame) => urls.push(frame.url()));
    async function tabTo(target) {
      for (let left = 40; !(await target.evaluate((each) => each === document.activeElement)); left--) {
        expect(left).toBeGreaterThan(0);
        await page.keyboard.press('Tab');
      }
    }

    await page.getByRole('searchbox').waitFor();
    await page.keyboard.type('/ZED@example.org\n');
    await shows(page.locator('a:focus'), 'Zed Varn');
    await page.keyboard.press('Enter');
    await shows(region(page, 'Decision'), /Duplicate.*B_1.*another account/);
    expect(await page.title()).toBe('B_3 · Kindred');
    expect(await marked(page, 'root')).toEqual(['B_1']);
    expect(await marked(page, 'identifier')).toEqual(['card:b', 'device:b']);
    expect(await marked(page, 'lit')).toEqual(['B_1', 'B_2', 'B_3', 'card:b', 'device:b']);

    await tabTo(button(page, 'Mark fraud'));
    await page.keyboard.press('Enter');
    await page.locator('textarea:focus').waitFor();
    await page.keyboard.type('Chargebacks');
    await shows(page.getByRole('dialog'), '1 decision would change');
    await tabTo(button(page, 'Save verdict'));
    await page.keyboard.press('Enter');
    await shows(region(page, 'History'), /rita.*Marked fraud.*Chargebacks/);
    await shows(page.getByRole('option'), 'Fraud');
    expect(await marked(page, 'fraud')).toEqual(['B_3']);
    await shows(page.locator('button:focus'), 'Mark fraud');

    await tabTo(page.getByRole('listbox'));
    await page.keyboard.press('ArrowDown');
    await shows(region(page, 'Why they are linked'), /1 step.*Device b/);
    expect(await marked(page, 'lit')).toEqual(['B_2', 'B_3', 'device:b']);
    expect(page.url()).toMatch(/#\/customers\/B_3\?to=B_2$/);
    expect(urls.join()).not.toMatch(/zed|varn|rita-key/i);
  });

  test('a cut is previewed without being made, then applied, then undone', async () => {
    await signUp({ C_1: { device_id: 'c' }, C_2: { device_id: 'c' }, C_3: { device_id: 'c' } });
    const page = await open('customers/C_3');
    const { x, y } = (await drawn(page)).find(({ id }) => id === 'device:c');
    await page.locator('.canvas').click({ position: { x, y } });
    await button(
      region(page, 'Shared identifier').getByRole('listitem').filter({ hasText: 'C_3' }),
      'Unlink',
    ).click();
    await shows(page.getByRole('group', { name: 'With this rule' }), '2 clusters');
    await shows(page.getByRole('list', { name: 'Decisions that would change' }), /C_3.*Duplicate to New/);
    expect(await barriers(page)).toEqual([]);
    expect(page.url()).not.toContain('device');
    expect((await service.cluster('C_3')).cluster_size).toBe(3);

    await page.keyboard.press('Escape');
    await page.getByRole('link', { name: 'Show the path' }).click();
    await button(region(page, 'Why they are linked'), 'Device c').click();
    await page.getByRole('link', { name: 'Show the path' }).click();
    await shows(region(page, 'Why they are linked'), '1 step');

    await button(region(page, 'Identifiers'), 'Unlink').click();
    await confirm(page, 'Apply rule', 'Bought second-hand');
    await shows(region(page, 'Decision'), /Decision now New.*At signup Duplicate/);
    await shows(region(page, 'Cluster'), 'No other account is linked');

    await page.getByRole('link', { name: 'Unlinked by a rule' }).click();
    await button(page.getByRole('row', { name: 'Bought second-hand' }), 'Undo').click();
    await confirm(page, 'Undo rule');
    await shows(page.locator('main'), 'No rules');
    expect((await service.cluster('C_3')).cluster_size).toBe(3);
  });

  test('a hub alert shows its holders, and linking the hub closes it with its reviews', async () => {
    await signUp(Object.fromEntries([1, 2, 3, 4].map((nth) => [`D_${nth}`, { card_fingerprint: 'd' }])));
    const page = await open('customers/D_2');
    await region(page, 'Identifiers').getByRole('link', { name: 'Many' }).click();
    await shows(region(page, 'Holders'), /4 customers.*D_1.*D_4/s);
    expect(page.url()).not.toContain('card');
    expect(await barriers(page)).toEqual([]);

    await page.goto(`${service.url}/#/alerts?kind=hub`);
    await shows(region(page, 'Waiting for review'), 'D_4');
    await page.getByLabel('Note').fill('One buyer');
    await button(page, 'Save note').click();
    await shows(region(page, 'Shared by many'), /Saved note\s*One buyer/);
    await button(page, 'One person: link them all').click();
    await shows(page.getByRole('dialog'), /Now: 4 clusters.*With this rule: 1 cluster/);
    await confirm(page, 'Apply rule', 'A ring');
    await shows(page.locator('main'), 'No open alerts');
    const { alerts } = await service.ok('get', '/v1/alerts?kind=hub');
    expect(alerts).toMatchObject([
      { status: 'confirmed', note: 'One buyer', updated_by: 'rita', gathered: 0 },
    ]);

    await page.goto(`${service.url}/#/customers/D_4`);
    expect(await marked(page, 'hub')).toEqual(['card:d']);
    expect(await marked(page, 'member')).toHaveLength(4);
  });

  test('card alerts sort by count, and dismissing one moves on to the next', async () => {
    const uses = (card, count) =>
      Array.from({ length: count }, (_, hour) => ({
        transaction_id: `${card}/${hour}`,
        sender_account_id: 'walk-in',
        amount: '123456789012345678901234567890.5',
        currency: 'USD',
        event_time: `2025-03-01T0${hour}:00:00Z`,
        card_fingerprint: card,
      }));
    for (const payments of [uses('often', 3), uses('twice', 2)])
      await service.ok('post', '/v1/payments', { payments });
    const page = await open('alerts?kind=card_same_day');
    const queue = page.getByRole('list', { name: 'Alerts' }).getByRole('link');
    await shows(queue.first(), 'often');
    await page.getByLabel('Order').selectOption('created_at');
    await shows(queue.first(), 'twice');
    await page.getByLabel('Order').selectOption('count');
    await shows(queue.first(), /3 payments.*often/);
    await shows(region(page, 'Payments'), 'often/2');
    await button(page, 'False alarm').click();
    await shows(queue.first(), 'twice');
    await page.getByRole('link', { name: 'twice/1' }).click();
    await shows(region(page, 'Items'), '123,456,789,012,345,678,901,234,567,890.50');
  });

  test('markup in a name, an id, a reason or a receipt is shown as text', async () => {
    const id = `E_${MARKUP}/?#%`;
    await signUp({ [id]: { first_name: MARKUP, device_id: MARKUP }, E_2: { device_id: MARKUP } });
    await service.ok('post', `/v1/customers/${encodeURIComponent(id)}/reviews`, {
      verdict: 'fraud',
      reason: MARKUP,
    });
    const payment = {
      transaction_id: MARKUP,
      sender_account_id: id,
      amount: '1',
      currency: 'USD',
      store_id: MARKUP,
    };
    const items = [{ product_id: MARKUP, name: MARKUP, quantity: 1, unit_price: '1' }];
    await service.ok('post', '/v1/payments', {
      payments: [{ ...payment, event_time: '2025-03-02T00:00:00Z', items }],
    });

    const page = await open('customers/E_2');
    await page.getByRole('list', { name: 'Path' }).getByRole('link', { name: MARKUP }).click();
    await shows(page.locator('h1'), MARKUP);
    await shows(region(page, 'History'), MARKUP);
    await settled(page);
    expect(await page.locator('main img').count()).toBe(0);
    await region(page, 'Payments').getByRole('link', { name: MARKUP, exact: true }).click();
    await shows(region(page, 'Items'), MARKUP);
    expect(await page.locator('main img').count()).toBe(0);
  });

  test('ops loads 500 linked customers, reads the rejected row, and can still read the picture', async () => {
    const rows = Array.from({ length: 500 }, (_, nth) =>
      [nth, nth >> 1].map((card) => `F_${nth},card:f${card},${new Date(nth * 60_000 + 1e12).toISOString()}`),
    );
    const source = join(service.folder, 'tree.csv');
    await writeFile(source, ['src,dst,created_at', 'F_x,card:fx,soon', ...rows.flat()].join('\n'));
    const page = await open('jobs', { key: 'otto-key', failures: [403] });
    await button(page, 'Load files').click();
    await page.getByLabel('Folder, S3 prefix or file').fill(join(service.folder, '..', 'elsewhere'));
    await button(page, 'Start load').click();
    await shows(page.getByRole('dialog').getByRole('alert'), 'KINDRED_LOCATIONS');
    await page.getByLabel('Folder, S3 prefix or file').fill(source);
    await confirm(page, 'Start load');
    await shows(region(page, 'Progress'), /Partial.*100%/);
    await shows(region(page, 'Rejected rows'), /tree\.csv2.*created_at/);

    await page.goto(`${service.url}/#/customers/F_499`);
    const nodes = await drawn(page);
    const box = await page.locator('.canvas').boundingBox();
    expect(nodes.filter(({ marks }) => marks.includes('member'))).toHaveLength(500);
    expect(nodes.filter(({ x, y }) => x < 0 || y < 0 || x > box.width || y > box.height)).toEqual([]);
    const labelled = nodes.filter(({ label }) => label);
    expect(labelled.map(({ id }) => id)).toEqual(['F_0', 'F_499']);
    expect(Math.min(...labelled.map(({ width }) => width))).toBeGreaterThan(24);

    await page.getByLabel('Filter members').fill('f_498');
    await page.getByRole('option').click();
    await shows(region(page, 'Why they are linked'), /1 step.*Card f249/);
    await button(page, '2 steps').click();
    await shows(page.locator('[aria-pressed=true]'), '2 steps');
    expect(await marked(page, 'member')).toEqual(['F_124', 'F_248', 'F_249', 'F_498', 'F_499']);
  });

  test('erasure asks for the id, and leaves no page', async () => {
    await signUp({ G_1: {} });
    const page = await open('customers/G_1', { key: 'otto-key', failures: [404, 410] });
    await button(page, 'Erase').click();
    await page.getByRole('dialog').getByRole('textbox').fill('G_2');
    await button(page, 'Erase for good').click();
    await shows(page.getByRole('alert'), 'not this customer’s id');
    await page.getByRole('dialog').getByRole('textbox').fill('G_1');
    await confirm(page, 'Erase for good');
    await shows(page.getByRole('row'), /otto.*Customer erased.*G_1/);
    await page.goBack();
    await shows(page.getByRole('alert'), /no such customer|erased/);
  });

  test('a slow reply shows as loading, and an outage as an error that can be tried again', async () => {
    const page = await open('audit', { failures: [503] });
    const asked = new Promise((resolve) => page.route('**/v1/rules*', resolve, { times: 1 }));
    await follow(page, 'Rules');
    await shows(page.locator('main').getByRole('status'), 'Loading');
    await (
      await asked
    ).fulfill({ status: 503, json: { detail: 'The graph did not answer.', request_id: 'r-1' } });
    await shows(page.getByRole('alert'), /The graph did not answer.*r-1/);
    expect(await page.locator('main').innerText()).not.toContain('No rules');
    await button(page, 'Try again').click();
    await page.getByRole('alert').waitFor({ state: 'detached' });
    await shows(page.locator('main'), /No rules|Undo/);
  });

  test('/docs renders the contract', async () => {
    const page = await openUrl(`${service.url}/docs`);
    await shows(page.locator('.opblock'), '/v1/signups');
    expect(await page.locator('.errors-wrapper').count()).toBe(0);
  });

  test('an expired link and clues that fell short are drawn apart, with the address as typed', async () => {
    const at = (first_name, last_name, flat, created_at) => ({
      first_name,
      last_name,
      address: `418 Alder St Apt ${flat}`,
      postcode: '97205',
      created_at,
    });
    await signUp({
      US_tenant1: at('Hesper', 'Mossgrove', 1, '2019-01-10T00:00:00Z'),
      US_beside: at('Ansel', 'Thornquist', 6, '2024-01-10T00:00:00Z'),
      US_tenant2: at('Greta', 'Thornquist', 1, '2024-05-10T00:00:00Z'),
    });
    const page = await open('customers/US_tenant2');
    const near = region(page, 'Near, but not linked');
    for (const text of ['418 Alder St Apt 1, 97205', 'seen 10 Jan 2019', 'the same surname'])
      await shows(near, text);
    expect(await marked(page, 'outside')).toEqual([
      'US_beside',
      'US_tenant1',
      'address:418|alderstreet|1|97205',
    ]);
    expect(await barriers(page)).toEqual([]);
  });

  test('ops make a campaign and edit it, and its uses show there and on the customer', async () => {
    const page = await open('campaigns', { key: 'otto-key' });
    await button(page, 'New campaign').click();
    await page.getByLabel('Name').fill('Spring');
    await page.getByLabel('Codes, one on each line').fill(`spring\n${MARKUP}`);
    await confirm(page, 'Save terms');
    await signUp({ US_saver: {} });
    for (const order_id of ['v1', 'v2'])
      await service.ok('post', '/v1/redemptions', {
        order_id,
        customer: 'US_saver',
        code: 'SPRING',
        value: '7.25',
        currency: 'USD',
        confirm: true,
      });

    await button(page, 'Edit Spring').click();
    await page.getByLabel('Uses in all').fill('40');
    await confirm(page, 'Save terms');
    for (const text of ['40 in all', '7.25', MARKUP.toUpperCase()]) await shows(region(page, 'Spring'), text);
    expect(await barriers(page)).toEqual([]);
    await shows(region(await open('customers/US_saver'), 'Vouchers'), 'This account used this offer');
  });
});
