import { z } from 'zod';
import { summarySchema } from '../lookups/schemas.js';

export const searchSchema = z
  .object({
    customers: z.array(
      z.object({
        ...summarySchema.shape,
        matched_by: z.string().meta({ description: '`id`, `name` or an identifier type.' }),
      }),
    ),
    truncated: z.boolean(),
  })
  .meta({ id: 'SearchResult' });
