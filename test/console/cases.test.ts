import { readFile } from 'node:fs/promises';
import { deskAt, idsOf } from '../reviews/support.js';
import { startService } from '../support/service.js';
import { barriers, button, confirm, describeInBrowser, region, shows } from './browser.js';

describeInBrowser("a review team's day", (openUrl) => {
  let service, desk;
  beforeAll(async () => {
    service = await startService({
      env: { KINDRED_API_KEYS: 'rita:reviewer:rita-key,remy:reviewer:remy-key,otto:ops:otto-key' },
      key: 'otto-key',
      policy: 'ring_size: 4',
    });
    desk = deskAt(service);
  });
  afterAll(() => service?.stop());

  const open = (hash, options = {}) => openUrl(`${service.url}/#/${hash}`, { key: 'rita-key', ...options });
  async function exported(page) {
    const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Export CSV').click()]);
    return readFile(await download.path(), 'utf8');
  }

  test('a ring is exported, marked as fraud from its case, and that is undone', async () => {
    await desk.signUpAll(idsOf('A_', 4), 'card:a');
    const page = await open('alerts');
    await shows(region(page, 'The ring'), /Accounts\s*4.*Card a/s);
    expect((await exported(page)).trim().split('\n')).toHaveLength(5);

    await button(page, 'Mark all as fraud').click();
    await shows(page.getByRole('dialog'), /4 accounts.*A_0.*New to Review/s);
    expect(await barriers(page)).toEqual([]);
    await confirm(page, 'Save verdict', 'One card');
    await shows(page.locator('main'), 'No open alerts');

    await button(page, 'Upheld').click();
    await button(page, 'Undo verdict').click();
    await shows(page.getByRole('dialog'), /A_0.*Review to New/s);
    await confirm(page, 'Undo verdict');
    await shows(page.locator('main'), 'No upheld alerts');
    expect((await service.customer('A_3')).verdict).toBeNull();
  });

  test('two colleagues cannot overwrite each other in silence', async () => {
    const [{ id }] = await desk.queue('A_');
    const rita = await open(`alerts/${id}`, { failures: [409] });
    await rita.getByLabel('Note').fill('Calling the bank');
    const remy = await open(`alerts/${id}`, { key: 'remy-key' });
    await remy.getByLabel('Note').fill('Known family');
    await button(remy, 'Take it').click();
    await shows(region(remy, 'Possible ring'), /Assigned to\s*remy/);

    await button(rita, 'Save note').click();
    await shows(rita.getByRole('alert'), 'remy changed this alert');
    await shows(region(rita, 'Possible ring'), /Saved note\s*Known family/);
    expect(await rita.getByLabel('Note').inputValue()).toBe('Calling the bank');
    await rita.getByLabel('Whose').selectOption('mine');
    await shows(rita.locator('main'), 'No open alerts');
    await remy.getByLabel('Whose').selectOption('mine');
    await shows(remy.getByRole('list', { name: 'Alerts' }), 'remy');
  });

  test('a customer is let through from their case, and the verdict is taken back', async () => {
    await desk.signUpAll(['B_1'], 'card:b');
    await desk.review('B_1', 'fraud');
    await desk.signUpAll(['C_1'], 'card:b');
    const page = await open('alerts?kind=signup_review');
    await button(page, 'Let them through').click();
    await confirm(page, 'Save verdict', 'Card was stolen');
    await shows(page.locator('main'), 'No open alerts');
    expect(await desk.decisions('C_1')).toEqual(['new']);

    await page.goto(`${service.url}/#/customers/B_1`);
    await button(page, 'Take verdict back').click();
    await confirm(page, 'Save verdict', 'Wrong account');
    await shows(region(page, 'Decision'), 'Decision now New');
  });

  test('two customers are separated and two joined, each after a preview', async () => {
    await desk.signUpAll(['D_1', 'D_2'], 'device:d', 'phone:+12025550143');
    await desk.signUpAll(['D_3']);
    const page = await open('customers/D_2');
    await button(page, 'Not related').click();
    await shows(page.getByRole('list', { name: 'What is unlinked' }), /Device d.*Phone/s);
    await confirm(page, 'Apply rule', 'Sold their phone');
    await shows(region(page, 'Decision'), 'Decision now New');

    await page.getByLabel('Same household as').fill('D_3');
    await button(page, 'Join').click();
    await shows(page.getByRole('dialog'), /D_3.*New to Duplicate/s);
    await confirm(page, 'Apply rule', 'Said so');
    await shows(region(page, 'Why they are linked'), 'Joined by a reviewer');

    await page.goto(`${service.url}/#/rules`);
    await button(page.getByRole('row', { name: 'D_2 joined to D_3' }), 'Undo').click();
    await shows(page.getByRole('group', { name: 'Without this rule' }), '2 clusters');
    await confirm(page, 'Undo rule');
    expect(await desk.decisions('D_3')).toEqual(['new']);
  });

  test("the manager's page counts its money by itself, and is exported", async () => {
    for (const customer of ['A_0', 'A_1'])
      await service.ok('post', '/v1/redemptions', {
        order_id: customer,
        customer,
        code: 'X',
        value: '5',
        currency: 'EUR',
        confirm: true,
      });
    const page = await open('overview');
    await shows(region(page, 'Money'), /5\.00.EUR/);
    await shows(region(page, 'Decisions overturned'), /Device.*100%/s);
    await shows(region(page, 'The queue'), 'Possible ring');
    expect(await exported(page)).toContain('money,all,refused,5,EUR');
    expect(await barriers(page)).toEqual([]);
  });

  test('an x between digits is drawn as an x, in text and on a canvas', async () => {
    const page = await open('rules');
    await shows(page.locator('h1'), 'Rules');
    const widths = await page.evaluate(async () => {
      await document.fonts.load('100px Inter');
      const pen = Object.assign(document.createElement('canvas').getContext('2d'), {
        font: '100px Inter',
        fontKerning: 'none',
      });
      const span = document.body.appendChild(document.createElement('span'));
      Object.assign(span.style, { fontSize: '100px', fontKerning: 'none' });
      const inText = (textContent) => Object.assign(span, { textContent }).getBoundingClientRect().width;
      return [inText, (text) => pen.measureText(text).width].map((width) => [width('0x0'), width('x00')]);
    });
    for (const [between, before] of widths) expect(between).toBeCloseTo(before, 0);
  });
});
