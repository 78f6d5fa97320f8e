import type { VNode } from 'preact';
import { api, bodyOf, byId } from '../api.js';
import type { Fields } from '../parts/controls.js';
import { Dialog } from '../parts/dialog.js';
import { go, hrefOf } from '../route.js';

export function EraseDialog({ id }: { id: string }): VNode {
  async function act(field: Fields): Promise<string> {
    if (field('id') !== id.trim()) throw new Error('That is not this customer’s id.');
    await bodyOf(api.DELETE('/v1/customers/{id}', byId(id)));
    go(hrefOf('audit'));
    return `${id} is erased.`;
  }
  return (
    <Dialog title={`Erase ${id}`} confirm="Erase for good" isDangerous act={act}>
      <p>
        This removes the customer, their personal data and the identifiers that only they held. It cannot be
        undone, and no load or signup brings them back.
      </p>
      <label class="field">
        Type the customer’s id to confirm
        <input name="id" required autofocus autocomplete="off" spellcheck={false} />
      </label>
    </Dialog>
  );
}
