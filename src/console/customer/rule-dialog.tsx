import type { VNode } from 'preact';
import { api, bodyOf } from '../api.js';
import { useLoad } from '../load.js';
import { onFields, ReasonField } from '../parts/controls.js';
import type { Fields } from '../parts/controls.js';
import { dialog, Dialog } from '../parts/dialog.js';
import { Identifier } from '../parts/labels.js';
import { Loaded } from '../parts/states.js';
import { RuleEffect, Unlinked } from './rule-effect.js';

type Rule =
  | { action: 'ignore' | 'link'; identifier: string; customer?: string }
  | { action: 'join' | 'part'; customers: string[] };

interface Props {
  rule: Rule;
  onDone?: () => void;
}

function wordsFor(rule: Rule): { button: string; title: string; about: string } {
  if ('customers' in rule) {
    const pair = rule.customers.join(' and ');
    return rule.action === 'join'
      ? { button: 'Same household', title: `Join ${pair}`, about: 'They will count as one household.' }
      : {
          button: 'Not related',
          title: `Separate ${pair}`,
          about: 'As little as it takes is unlinked. Anything new that they come to share will count.',
        };
  }
  if (rule.action === 'link')
    return {
      button: 'Make it link',
      title: 'Make this hub link',
      about: 'All who hold it will become one cluster.',
    };
  if (rule.customer)
    return {
      button: 'Unlink',
      title: `Unlink ${rule.customer} from this identifier`,
      about: 'It will still link its other holders.',
    };
  return {
    button: 'Ignore for all',
    title: 'Ignore this identifier',
    about: 'It will link no one, whoever holds it now or later.',
  };
}

function RuleDialog({ rule, onDone }: Props): VNode {
  const { title, about } = wordsFor(rule);
  const preview = useLoad(
    () => bodyOf(api.POST('/v1/rules', { params: { query: { dry_run: 'true' } }, body: rule })),
    [],
  );
  async function act(field: Fields): Promise<string> {
    await bodyOf(api.POST('/v1/rules', { body: { ...rule, reason: field('reason') } }));
    onDone?.();
    return 'The rule is in force. It can be undone under Rules.';
  }
  return (
    <Dialog title={title} confirm="Apply rule" isReady={preview.data !== undefined} act={act}>
      <p class="stack">
        {'identifier' in rule && <Identifier identifier={rule.identifier} />}{' '}
        <span class="muted">{about}</span>
      </p>
      <Loaded load={preview}>
        {(reply) =>
          'clusters' in reply && (
            <>
              {rule.action === 'part' && reply.cuts.length > 0 && <Unlinked cuts={reply.cuts} />}
              <RuleEffect preview={reply} title="With this rule" />
            </>
          )
        }
      </Loaded>
      <ReasonField />
    </Dialog>
  );
}

export function RuleButton({
  onDone,
  children,
  ...rule
}: Rule & Omit<Props, 'rule'> & { children?: string }): VNode {
  return (
    <button
      class={children ? undefined : 'small'}
      aria-haspopup="dialog"
      onClick={() => dialog.set(<RuleDialog rule={rule} onDone={onDone} />)}
    >
      {children ?? wordsFor(rule).button}
    </button>
  );
}

export function JoinForm({ id }: { id: string }): VNode {
  const preview = (field: Fields): void =>
    dialog.set(<RuleDialog rule={{ action: 'join', customers: [id, field('other')] }} />);
  return (
    <form class="foot inline-form" onSubmit={onFields(preview)}>
      <label>
        Same household as{' '}
        <input name="other" required placeholder="US_12345" autocomplete="off" spellcheck={false} />
      </label>
      <button class="small" aria-haspopup="dialog">
        Join
      </button>
    </form>
  );
}
