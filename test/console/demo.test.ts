import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { spawnKindred, spawnService } from '../support/process.js';
import { barriers, button, describeInBrowser, region, settled, shows } from './browser.js';

let demo, folder;

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), 'kindred-demo-test-'));
  demo = await spawnService(
    {
      TMPDIR: folder,
      KINDRED_DATA_DIR: join(folder, 'kindred-real-data'),
      // A demo that read these could not start.
      KINDRED_GREMLIN_URL: 'not a URL',
      KINDRED_POLICY: join(folder, 'missing.yaml'),
    },
    ['demo'],
  );
});
afterAll(async () => {
  await demo?.stop();
  await rm(folder, { recursive: true, force: true });
});

const leftBehind = async () => (await readdir(folder)).filter((name) => name.startsWith('kindred'));

test('by the time it says that it is listening, every story is there', async () => {
  const { jobs } = await demo.ok('get', '/v1/jobs');
  expect(jobs).toMatchObject([
    { status: 'succeeded' },
    { kind: 'recount', status: 'succeeded' },
    { status: 'partial', counts: { rows_rejected: 3 } },
  ]);
  const sizes = { US_1008: 9, US_2006: 6, US_3003: 3, US_4002: 2, US_9045: 45, US_5002: 1, US_5004: 1 };
  for (const [id, size] of Object.entries(sizes))
    expect([id, (await demo.cluster(id)).cluster_size]).toEqual([id, size]);
  expect(await demo.cluster('US_1008')).toMatchObject({ hops_to_fraud: 1, hubs: [{ type: 'device' }] });
  expect((await demo.cluster('US_4002')).links[0].type).toBe('similar');
  const decisions = { US_6302: 'new', US_6104: 'duplicate', US_6202: 'review' };
  for (const [id, decision] of Object.entries(decisions))
    expect(await demo.customer(id)).toMatchObject({ id, decision });
  expect((await demo.ok('get', '/v1/campaigns')).campaigns).toMatchObject([{ repeats: { count: 1 } }]);
  const kinds = new Set((await demo.all('/v1/alerts', 'alerts')).map(({ kind }) => kind));
  expect([...kinds].sort().join(' ')).toBe(
    'card_same_day card_same_hour card_two_regions hub late_duplicate ring signup_review',
  );
});

test('the requests that it prints do what it says', async () => {
  const replies = [];
  for (const [, path, body] of demo.output.stdout.matchAll(
    /^ +curl http:\/\/[^/]+(\S+)(?: .* -d '(.*)')?$/gm,
  ))
    replies.push(await demo.ok(body ? 'post' : 'get', path, body));
  expect(replies).toMatchObject([
    { decision: 'duplicate' },
    { decision: 'new' },
    { matches: expect.arrayContaining([expect.objectContaining({ id: 'US_1' })]) },
    { cluster_size: 10 },
    { hops: 5 },
    { customers: [{ id: 'US_1001' }, { id: 'US_1006' }] },
  ]);
});

describeInBrowser('the console on the demo', (open) => {
  test('every page opens without a key, has no barrier that axe-core finds, and fits a phone', async () => {
    const { jobs } = await demo.ok('get', '/v1/jobs');
    const printed = [...demo.output.stdout.matchAll(/\/#\/(\S+)/g)].map(([, hash]) => hash);
    expect(printed.length).toBeGreaterThan(5);
    const others = [
      'alerts?kind=hub',
      'alerts?kind=signup_review',
      'clusters',
      'clusters/US_9045',
      'rules',
      'audit',
      'receipts',
      'receipts/T100001',
      `jobs/${jobs[1].id}`,
    ];
    const page = await open(demo.url);
    for (const hash of [...printed, ...others]) {
      await page.goto(`${demo.url}/#/${hash}`);
      await page.reload();
      await settled(page);
      const errors = await page.getByRole('alert').allInnerTexts();
      // The printed customers all have the same parts but for this one's comparison.
      const found = /customers\/US_(?!1008|4002)/.test(hash) ? [] : await barriers(page);
      await page.setViewportSize({ width: 375, height: 800 });
      const width = await page.evaluate(() => document.documentElement.scrollWidth);
      await page.setViewportSize({ width: 1440, height: 900 });
      expect({ hash, errors, found, width }).toEqual({ hash, errors: [], found: [], width: 375 });
    }
  });

  test('the two best customers are marked as the rings that they are', async () => {
    const page = await open(`${demo.url}/#/reports`);
    const card = region(page, 'Lifetime value');
    await button(card, 'Table').click();
    await shows(card.getByRole('row').nth(1), /US_9001.*In a ring/);
    await shows(card.getByRole('row').nth(2), /US_1001.*Linked to fraud/);
    expect(await card.locator('.badge').count()).toBe(2);
  });

  test('a similar pair is shown field by field', async () => {
    const page = await open(`${demo.url}/#/customers/US_4002`);
    const table = page.getByRole('table', { name: 'field by field' });
    await shows(table.getByRole('row'), /Last name.*brindlemoss.*brindlemost.*close \+/);
    await shows(table.getByRole('row'), /Postcode.*same \+/);
    const { identifiers } = await demo.customer('US_4002');
    const { score } = identifiers.find(({ type }) => type === 'similar').comparison;
    expect(await table.locator('tfoot td').innerText()).toBe(String(score));
  });

  test('receipts are found, counted, narrowed and paged', async () => {
    const count = async (search) => (await demo.ok('post', '/v1/payments/search', search)).counts.total;
    const page = await open(`${demo.url}/#/receipts`);
    const found = region(page, 'Receipts found');
    await page.getByLabel('Product').fill('taco');
    await page.keyboard.press('Enter');
    await shows(found, `${await count({ product: 'taco' })} receipts`);
    await button(page, 'Show more').click();
    await found.locator('tbody tr').nth(49).waitFor();
    expect(new Set(await found.locator('td:first-child').allInnerTexts()).size).toBe(50);
    await button(region(page, 'By store'), 'harbor').click();
    await shows(found, `${await count({ product: 'taco', store_id: 'harbor' })} receipts`);
    expect(await barriers(page)).toEqual([]);
    await found.getByRole('link').first().click();
    await shows(region(page, 'Items'), 'Taco kit');
    await page.goBack();
    expect(await page.getByLabel('Store', { exact: true }).inputValue()).toBe('harbor');
  });

  test('the sample fills every chart, and the voucher farm leads only by person', async () => {
    const page = await open(`${demo.url}/#/reports?by=account`);
    const value = region(page, 'Lifetime value');
    await value.waitFor();
    expect(await page.locator('main canvas').count()).toBe(6);
    expect(await page.locator('main .empty').count()).toBe(0);
    await button(value, 'Table').click();
    const first = value.locator('tbody tr').first();
    await shows(first, /US_(?!9001)/);
    await button(page, 'By person').click();
    await shows(first, 'US_9001');
    expect(page.url()).toMatch(/by=person$/);
  });
});

test('it leaves nothing behind, whether stopped when ready or while starting', async () => {
  expect(await leftBehind()).toEqual([expect.stringMatching(/^kindred-demo-/)]);
  expect((await demo.stop('SIGINT')).code).toBe(0);
  expect(await leftBehind()).toEqual([]);

  const { child, ended } = spawnKindred(['demo'], { PORT: '0', TMPDIR: folder });
  child.stderr.once('data', () => child.kill('SIGINT'));
  expect(await ended).toMatchObject({ code: 130, stdout: '' });
  expect(await leftBehind()).toEqual([]);
});
