import type { VNode } from 'preact';
import { useContext, useState } from 'preact/hooks';
import { api, ApiError, bodyOf, byId } from '../api.js';
import type { Schemas } from '../api.js';
import { RuleButton } from '../customer/rule-dialog.js';
import { VerdictButton } from '../customer/verdicts.js';
import { refresh, useAction } from '../load.js';
import { onFields } from '../parts/controls.js';
import { announce } from '../parts/notice.js';
import { Failure } from '../parts/states.js';
import { CallerContext } from '../session.js';

type Alert = Schemas['Alert'];
type Status = Exclude<Alert['status'], 'withdrawn'>;

interface Props {
  alert: Alert;
  onMoved: () => void;
}

/** The ways to close an alert that change no decision. A review has none: its customer is waiting for one. */
function movesOf({ kind, status }: Alert): [Status, string][] {
  if (status !== 'open') return [['open', 'Reopen']];
  if (kind === 'signup_review') return [];
  if (kind === 'late_duplicate') return [['confirmed', 'Keep as a duplicate']];
  if (kind === 'ring' || kind === 'hub') return [['dismissed', 'Close, change nothing']];
  return [
    ['confirmed', 'It is a real problem'],
    ['dismissed', 'False alarm'],
  ];
}

/** These close the alert by themselves. */
function Decisions({ alert, onMoved: onDone }: Props): VNode | null {
  const { id, revision, kind, customer, identifier } = alert;
  if (kind === 'hub' && identifier)
    return (
      <>
        <RuleButton identifier={identifier} action="link" onDone={onDone}>
          One person: link them all
        </RuleButton>
        <RuleButton identifier={identifier} action="ignore" onDone={onDone}>
          Strangers: ignore it
        </RuleButton>
      </>
    );
  if (customer === undefined || alert.payments) return null;
  const isRing = kind === 'ring';
  const about = {
    id: customer,
    scope: isRing ? 'cluster' : 'customer',
    alert: { id, revision },
    onDone,
  } as const;
  return (
    <>
      <VerdictButton {...about} verdict="legitimate">
        {isRing ? 'Let them all through' : 'Let them through'}
      </VerdictButton>
      <VerdictButton {...about} verdict="fraud">
        {isRing ? 'Mark all as fraud' : 'Mark fraud'}
      </VerdictButton>
    </>
  );
}

export function Workflow({ alert, onMoved }: Props): VNode {
  const me = useContext(CallerContext)?.name;
  // A draft keeps the revision that it began from, so that a refresh cannot hide a colleague's note.
  const [draft, setDraft] = useState<{ note: string; revision: number }>();
  const { run, error } = useAction();
  const save = (said: string, change: { status?: Status; assignee?: string | null } = {}): void =>
    run(async () => {
      const body = { ...change, note: draft?.note, revision: draft?.revision ?? alert.revision };
      try {
        await bodyOf(api.PATCH('/v1/alerts/{id}', { ...byId(alert.id), body }));
      } catch (failure) {
        if (failure instanceof ApiError && failure.status === 409) {
          const { revision } = await bodyOf(api.GET('/v1/alerts/{id}', byId(alert.id)));
          setDraft((kept) => kept && { ...kept, revision });
          refresh();
        }
        throw failure;
      }
      setDraft(undefined);
      announce(said);
      if (change.status) onMoved();
    });
  const assign = (assignee: string | null): void =>
    save(assignee ? `Assigned to ${assignee}.` : 'The alert is unassigned.', { assignee });
  return (
    <div class="workflow">
      <Failure error={error} />
      <div class="actions" role="group" aria-label="Decide">
        {alert.status === 'open' && <Decisions alert={alert} onMoved={onMoved} />}
        {movesOf(alert).map(([status, label]) => (
          <button
            key={status}
            onClick={() =>
              save(status === 'open' ? 'The alert is open again.' : 'The alert is closed.', { status })
            }
          >
            {label}
          </button>
        ))}
      </div>
      <label class="field">
        Note
        <textarea
          rows={1}
          maxLength={2000}
          value={draft?.note ?? alert.note ?? ''}
          onInput={(event) =>
            setDraft({ revision: alert.revision, ...draft, note: event.currentTarget.value })
          }
        />
      </label>
      <div class="actions spread">
        <button class="small" disabled={!draft} onClick={() => save('The note is saved.')}>
          Save note
        </button>
        <form class="inline-form" onSubmit={onFields((field) => assign(field('assignee')))}>
          <input
            name="assignee"
            aria-label="Colleague"
            placeholder="Colleague’s name"
            required
            maxLength={200}
          />
          <button class="small">Assign</button>
          <button
            type="button"
            class="small"
            onClick={() => assign(alert.assignee === me ? null : (me ?? null))}
          >
            {alert.assignee === me ? 'Put it back' : 'Take it'}
          </button>
        </form>
      </div>
    </div>
  );
}
