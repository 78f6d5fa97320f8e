import { startWithProvider } from '../sessions/provider.js';
import { barriers, button, describeInBrowser, shows, signIn } from './browser.js';

describeInBrowser('signing in as a person', (openUrl) => {
  let site;
  beforeAll(async () => {
    site = await startWithProvider();
    const home = { address: '418 Alder Street', postcode: '43004', account_email: 'mj@example.net' };
    await site.api.signUp('US_1', { first_name: 'María José', last_name: "O'Neil-García", ...home });
    await site.api.change('US_1', { address: '9 Wombat Road', postcode: '44399' });
    await site.api.ok('post', '/v1/customers/US_1/reviews', { verdict: 'fraud', reason: 'Chargebacks' });
  });
  afterAll(() => site.stop());

  const open = (place = '') => openUrl(`${site.url}/#/${place}`, { failures: [401], provider: site.issuer });
  const start = (page) => button(page, 'Sign in with your work account').click();
  async function enter(page, account) {
    await start(page);
    await page.getByLabel('Account', { exact: true }).fill(account);
    await page.keyboard.press('Enter');
  }

  test('a reviewer comes back to the page that she asked for, and acts under her own name', async () => {
    const page = await open('customers/US_1');
    expect(await barriers(page)).toEqual([]);
    await enter(page, 'rita');
    await shows(page.locator('.caller'), 'Rita Okonkwo reviewer');
    await shows(page.locator('h1'), 'María José');
    expect(await page.evaluate('document.cookie')).toBe('');

    await button(page, 'Mark legitimate').click();
    await page.getByLabel('Reason').fill('She rang us');
    await button(page, 'Save verdict').click();
    await shows(page.getByRole('row'), /Rita Okonkwo.*Marked legitimate.*She rang us/);
    const { entries } = await site.api.ok('get', '/v1/audit?actor=Rita%20Okonkwo');
    expect(entries).toMatchObject([
      { action: 'customer.reviewed' },
      { action: 'person.signed_in', subject: 'rita' },
    ]);
    expect(JSON.stringify(site.instances.map(({ logs }) => logs))).not.toMatch(/rita/i);
  });

  test('signing out ends the session in every tab and instance, and the next person is asked who they are', async () => {
    const page = await open();
    await enter(page, 'otto');
    await shows(page.locator('.caller'), 'Otto <b>Väisälä</b> ops');
    const [{ name, value }] = await page.context().cookies(site.url);
    const tab = await page.context().newPage();
    await tab.goto(site.url);
    await button(tab, 'Sign out').click();
    await shows(page.locator('h1'), 'Sign in to Kindred');
    for (const instance of site.instances)
      expect(
        (await instance.as().request('get', '/v1/me', undefined, { cookie: `${name}=${value}` })).status,
      ).toBe(401);

    await enter(page, 'nameless');
    await shows(page.locator('.caller'), 'temp@example.com reviewer');

    await page.context().clearCookies();
    await page.getByRole('link', { name: 'Audit' }).click();
    await shows(page.locator('h1'), 'Sign in to Kindred');
  });

  test('someone who is refused, or has no role, is told so, and a key still works', async () => {
    const page = await open();
    await enter(page, 'stranger');
    await shows(page.getByRole('alert'), 'cancelled or refused');
    await enter(page, 'guest');
    await shows(page.getByRole('alert'), 'in no group');
    await signIn(page, 'ops-key');
    await shows(page.locator('.caller'), 'oncall ops');
  });

  test("the way back from one browser's sign-in lets no other in", async () => {
    const page = await open();
    const callback = page.waitForRequest(/auth\/callback/);
    await enter(page, 'rita');
    const other = await openUrl((await callback).url(), { failures: [401] });
    await shows(other.getByRole('alert'), 'began in another window');
  });

  test('she finds a complainant from part of a name, and narrows the audit trail', async () => {
    const page = await open();
    await enter(page, 'rita');
    await page.getByRole('searchbox').fill("Maria O'Neil");
    await page.keyboard.press('Enter');
    await shows(
      page.getByRole('row'),
      /US_1.*9 Wombat Road.*Earlier: 418 Alder.*mj@example.net.*Part of the name/,
    );
    expect(await barriers(page)).toEqual([]);

    await page.getByRole('link', { name: 'Audit' }).click();
    await shows(page.getByRole('row'), /Rita Okonkwo.*Signed in as reviewer/);
    await button(page, 'oncall').click();
    await page.getByRole('row').filter({ hasText: 'Rita' }).first().waitFor({ state: 'detached' });
    await page.getByLabel('What').selectOption('Verdicts given');
    await page.getByLabel('Subject').fill('US_1');
    await page.keyboard.press('Enter');
    await shows(page.getByRole('row'), /oncall.*Marked fraud/);
    await page.getByLabel('To', { exact: true }).fill('2020-01-01');
    await shows(page.locator('.empty'), 'Nothing matches');
    expect(page.url()).toBe(`${site.url}/#/audit?action=customer.reviewed&subject=US_1&to=2020-01-01`);
    expect(await barriers(page)).toEqual([]);
    await button(page, 'Clear').click();
    await shows(page.getByRole('row'), 'Signed in as reviewer');
  });
});
