import { sentenceCase } from './format.js';
import { labelOf } from './labels.js';

export interface Look {
  label: string;
  colour: string;
  /** Strokes on a 24 by 24 grid. Colour alone would not tell the types apart for everyone. */
  icon: string;
}

const CARD = 'M3 6h18v12H3zM3 10.5h18';
const HOUSE = 'M4 11l8-7 8 7v9H4z';

const LOOKS = new Map<string, Look>(
  Object.entries({
    email: { label: 'Email', colour: '#1d74b7', icon: 'M3 6h18v12H3zM3 7l9 7 9-7' },
    phone: {
      label: 'Phone',
      colour: '#0f8578',
      icon: 'M5 4h4l1.5 5L8 10.5a11 11 0 0 0 5.5 5.5l1.5-2.5 5 1.5v4l-1 1A15.5 15.5 0 0 1 4 5z',
    },
    card: { label: 'Card', colour: '#7a4fd0', icon: `${CARD}M6.5 14.5h4` },
    card_digits: {
      label: 'Card digits and name',
      colour: '#a347b3',
      icon: `${CARD}M7 14.5h.1m4.9 0h.1m4.9 0h.1`,
    },
    address: { label: 'Address', colour: '#3f8a2c', icon: `${HOUSE}M10 20v-6h4v6` },
    name_address: {
      label: 'Name at an address',
      colour: '#73800f',
      icon: `${HOUSE}M12 10a2 2 0 1 0 .01 0M8 20a4 3.5 0 0 1 8 0`,
    },
    similar: {
      label: 'Similar details',
      colour: '#c23a7d',
      icon: 'M4 9.5q4-4.5 8 0t8 0M4 15.5q4-4.5 8 0t8 0',
    },
    reviewer_join: { label: 'Joined by a reviewer', colour: '#1b2333', icon: 'M5 12.5l4.5 4.5L19 7.5' },
    device: { label: 'Device', colour: '#b5641a', icon: 'M5 5h14v10H5zM2.5 19h19' },
    ip: {
      label: 'IP address',
      colour: '#5d6b80',
      icon: 'M12 3a9 9 0 1 0 .01 0M3 12h18M12 3q-7 9 0 18M12 3q7 9 0 18',
    },
  }),
);

/** A type is in lower case, and the business unit that starts a customer's id never is. */
export const isIdentifier = (id: string): boolean => /^[a-z]/.test(id);

export const typeOf = (identifier: string): string => identifier.slice(0, identifier.indexOf(':'));

export function lookOf(type: string): Look {
  return (
    LOOKS.get(type) ?? {
      label: sentenceCase(type),
      colour: '#5d6b80',
      icon: 'M4 4h8l8 8-8 8-8-8zM8.5 8.5h.1',
    }
  );
}

/** The value as a person would read it. A `similar` hash and the key of an address say nothing. */
export function valueOf(identifier: string): string | undefined {
  const type = typeOf(identifier);
  const value = identifier.slice(type.length + 1);
  if (type === 'similar' || type === 'reviewer_join') return undefined;
  if (type === 'card_digits') return value.replace(/^(\d+)\|/, '$1…').replaceAll('|', ' ');
  const parts = value.split('|');
  const isKey = (type === 'address' || type === 'name_address') && parts.length > 3;
  return isKey ? (labelOf(identifier) ?? `in ${parts.at(-1)?.toUpperCase()}`) : value;
}
