import type { VNode } from 'preact';
import { useErrorBoundary, useLayoutEffect, useRef } from 'preact/hooks';
import { AlertsPage } from './alerts/page.js';
import { ClustersPage } from './clusters/list.js';
import { ClusterPage } from './clusters/page.js';
import { CustomerPage } from './customer/page.js';
import { JobPage } from './jobs/job.js';
import { JobsPage } from './jobs/page.js';
import logo from './logo.svg';
import { AuditPage } from './pages/audit.js';
import { HoldersPage } from './pages/holders.js';
import { OverviewPage } from './pages/overview.js';
import { RulesPage } from './pages/rules.js';
import { SearchBox, SearchPage } from './pages/search.js';
import { dialog } from './parts/dialog.js';
import { Page } from './parts/layout.js';
import { Notice } from './parts/notice.js';
import { Failure } from './parts/states.js';
import { ReceiptsPage } from './payments/page.js';
import { ReceiptPage } from './payments/receipt.js';
import { ReportsPage } from './reports/page.js';
import { hrefOf, route } from './route.js';
import type { Route } from './route.js';
import { isSignedIn, signOut } from './session.js';
import type { Caller } from './session.js';
import { CampaignsPage } from './vouchers/campaigns.js';

const SECTIONS = [
  'Alerts',
  'Clusters',
  'Campaigns',
  'Receipts',
  'Overview',
  'Reports',
  'Rules',
  'Audit',
  'Jobs',
];

function pageOf({ section, id, query }: Route): VNode {
  if (section === 'customers' && id) return <CustomerPage id={id} to={query.to} />;
  if (section === 'alerts') return <AlertsPage id={id} query={query} />;
  if (section === 'search') return <SearchPage />;
  if (section === 'clusters') return id ? <ClusterPage id={id} /> : <ClustersPage query={query} />;
  if (section === 'holders' && id) return <HoldersPage id={id} identifierKey={query.key} />;
  if (section === 'overview') return <OverviewPage query={query} />;
  if (section === 'campaigns') return <CampaignsPage />;
  if (section === 'receipts') return id ? <ReceiptPage id={id} /> : <ReceiptsPage />;
  if (section === 'reports') return <ReportsPage query={query} />;
  if (section === 'rules') return <RulesPage />;
  if (section === 'audit') return <AuditPage query={query} />;
  if (section === 'jobs') return id ? <JobPage id={id} /> : <JobsPage />;
  return <Page title="No such page" about="Check the link, or choose a page above." />;
}

function Guarded({ children }: { children: VNode }): VNode {
  const [error, retry] = useErrorBoundary(console.error) as [unknown, () => void];
  return error ? <Failure error={new Error('This page could not be shown.')} retry={retry} /> : children;
}

export function Shell({ caller }: { caller: Caller }): VNode {
  const current = route.use();
  const main = useRef<HTMLElement>(null);
  // The queue stays in place while its alerts are opened beside it.
  const place = current.section === 'alerts' ? 'alerts' : hrefOf(current.section, current.id);
  const shown = useRef(place);
  useLayoutEffect(() => {
    if (shown.current === place) return;
    shown.current = place;
    dialog.set(undefined);
    scrollTo(0, 0);
    if (current.section !== 'search') main.current?.focus({ preventScroll: true });
  }, [place]);
  useLayoutEffect(() => () => dialog.set(undefined), []);

  return (
    <>
      <header class="top">
        <button class="skip" onClick={() => main.current?.focus()}>
          Skip to content
        </button>
        <a class="brand" href="#/">
          <img src={logo} alt="" width={24} height={24} /> Kindred
        </a>
        <nav aria-label="Pages">
          {SECTIONS.filter((name) => name !== 'Jobs' || caller.role === 'ops').map((name) => (
            <a
              key={name}
              href={hrefOf(name.toLowerCase())}
              aria-current={name.toLowerCase() === current.section ? 'page' : undefined}
            >
              {name}
            </a>
          ))}
        </nav>
        <SearchBox />
        {isSignedIn(caller) && (
          <div class="caller">
            <span>
              {caller.name} <small>{caller.role}</small>
            </span>
            <button class="small" onClick={() => void signOut()}>
              Sign out
            </button>
          </div>
        )}
      </header>
      <main ref={main} tabIndex={-1}>
        <Guarded key={place}>{pageOf(current)}</Guarded>
      </main>
      {dialog.use()}
      <Notice />
    </>
  );
}
