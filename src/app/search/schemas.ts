import { z } from 'zod';
import { summarySchema } from '../lookups/schemas.js';

export const searchSchema = z
  .object({
    customers: z.array(
      z.object({
        ...summarySchema.shape,
        matched_by: z.string().meta({
          description:
            'An identifier type, or `id`, `order`, `name`, `voucher_code`, `postcode`, `name_postcode`, `name_address`, `address`, `name_part`, `similar_name` or `building`.',
        }),
        address: z
          .string()
          .nullable()
          .meta({ description: 'As they typed it, with the city and the postcode.' }),
        earlier_addresses: z.array(z.string()),
        email: z.string().nullable(),
        phone: z.string().nullable(),
      }),
    ),
    truncated: z.boolean().meta({ description: 'There are more, or may be. Add a postcode or a name.' }),
  })
  .meta({ id: 'SearchResult' });
