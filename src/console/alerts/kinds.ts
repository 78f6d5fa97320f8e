import type { Schemas } from '../api.js';
import { plural } from '../format.js';

export const KINDS: Record<Schemas['Alert']['kind'], string> = {
  ring: 'Possible ring',
  hub: 'Shared by many',
  signup_review: 'Signup to review',
  late_duplicate: 'Late duplicate',
  payment_conflict: 'Conflicting payment',
  card_same_day: 'Card reused in a day',
  card_same_hour: 'Card reused in an hour',
  card_two_regions: 'Card in two regions',
};

export const STATUSES = { open: 'Open', confirmed: 'Upheld', dismissed: 'Dismissed', withdrawn: 'Withdrawn' };

export function stakeInWords({ accounts, count, stake }: Schemas['Alert']): string {
  if (count !== undefined) return plural(count, 'payment');
  const vouchers = stake - (accounts ?? stake);
  return plural(accounts ?? stake, 'account') + (vouchers > 0 ? `, ${plural(vouchers, 'voucher')}` : '');
}
