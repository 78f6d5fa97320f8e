import type { VNode } from 'preact';
import { api, bodyOf, byId } from '../api.js';
import type { Schemas } from '../api.js';
import { plural } from '../format.js';
import { type Load, refresh, useLoad } from '../load.js';
import { ReasonField } from '../parts/controls.js';
import type { Fields } from '../parts/controls.js';
import { dialog, Dialog } from '../parts/dialog.js';
import { Loaded } from '../parts/states.js';
import { DecisionChanges } from './changes.js';

type Request = Omit<Schemas['ReviewRequest'], 'reason'>;

interface Props extends Partial<Request> {
  id: string;
  verdict: Request['verdict'];
  onDone?: () => void;
}

const EFFECTS = {
  fraud: 'No one in this cluster gets a voucher, and accounts that would be new go to review.',
  legitimate:
    'They count as new, despite the accounts that they are linked to now. A link that comes later counts.',
  none: 'The decision goes back to what the evidence says.',
};
const DRY_RUN = { dry_run: 'true' } as const;

function Effect({ load }: { load: Load<Schemas['ReviewPreview'] | Schemas['Review'] | undefined> }): VNode {
  return (
    <Loaded load={load}>
      {(reply) =>
        reply &&
        'replaced' in reply && (
          <div class="preview">
            {reply.customers > 1 && (
              <p>
                This changes the verdict of {plural(reply.customers, 'account')}
                {reply.replaced > 0 && `, and replaces ${plural(reply.replaced, 'other verdict')}`}.
              </p>
            )}
            <DecisionChanges changes={reply.changed_decisions} truncated={reply.truncated} />
          </div>
        )
      }
    </Loaded>
  );
}

function VerdictDialog({ id, onDone, scope = 'customer', ...given }: Props): VNode {
  const { verdict } = given;
  const who = scope === 'cluster' ? 'the whole cluster' : id;
  const post = (
    more: { reason: string } | undefined,
  ): Promise<Schemas['ReviewPreview'] | Schemas['Review']> =>
    bodyOf(
      api.POST('/v1/customers/{id}/reviews', {
        params: { path: { id }, query: more ? {} : DRY_RUN },
        body: more ? { ...given, scope, ...more } : { verdict, scope },
      }),
    );
  const preview = useLoad(() => post(undefined), []);
  async function act(field: Fields): Promise<string> {
    // After a refusal, the page beneath shows what a colleague did.
    await post({ reason: field('reason') }).finally(refresh);
    onDone?.();
    return verdict === 'none' ? 'The verdict is taken back.' : `Marked ${who} as ${verdict}.`;
  }
  return (
    <Dialog
      title={verdict === 'none' ? `Take back the verdict on ${who}` : `Mark ${who} as ${verdict}`}
      confirm="Save verdict"
      isDangerous={verdict === 'fraud'}
      isReady={preview.data !== undefined}
      act={act}
    >
      <p>{EFFECTS[verdict]}</p>
      <Effect load={preview} />
      <ReasonField />
    </Dialog>
  );
}

export function VerdictButton({ children, ...props }: Props & { children: string }): VNode {
  return (
    <button
      class={props.verdict === 'fraud' ? 'warning' : undefined}
      aria-haspopup="dialog"
      onClick={() => dialog.set(<VerdictDialog {...props} />)}
    >
      {children}
    </button>
  );
}

export function VerdictButtons({ customer: { id, verdict } }: { customer: Schemas['Customer'] }): VNode {
  const about = { id, replaces: verdict ?? 'none' } as const;
  return (
    <>
      {verdict && (
        <VerdictButton {...about} verdict="none">
          Take verdict back
        </VerdictButton>
      )}
      <VerdictButton {...about} verdict="legitimate">
        Mark legitimate
      </VerdictButton>
      <VerdictButton {...about} verdict="fraud">
        Mark fraud
      </VerdictButton>
    </>
  );
}

export function UndoReviewDialog({ review }: { review: string }): VNode {
  const preview = useLoad(
    () => bodyOf(api.DELETE('/v1/reviews/{id}', { params: { path: { id: review }, query: DRY_RUN } })),
    [],
  );
  const act = (): Promise<string> =>
    bodyOf(api.DELETE('/v1/reviews/{id}', byId(review))).then(() => 'The verdict is undone.');
  return (
    <Dialog
      title="Undo the verdict on this cluster?"
      confirm="Undo verdict"
      isReady={preview.data !== undefined}
      act={act}
    >
      <p>Each account gets back the verdict that it had before. One that was given since stays.</p>
      <Effect load={preview} />
    </Dialog>
  );
}
