import type { Storage } from '../../adapters/files/storage.js';
import { Problem } from '../../domain/common/problem.js';
import { route } from '../contract/route.js';
import type { Route } from '../contract/route.js';
import { jobSchema, presentJob } from '../jobs/schemas.js';
import type { FileKind } from './file-kind.js';
import { previewSchema, previewSource } from './preview.js';
import { loadRequest } from './request.js';
import { MAX_UPLOAD_BODY_BYTES, queueUpload, uploadedFile, withFile } from './uploads.js';

const PREVIEW_WITHIN_MS = 30_000;

const options = loadRequest.omit({ source: true });

const previewRequest = options
  .extend({ source: loadRequest.shape.source.optional(), file: uploadedFile.optional() })
  .refine(({ source, file }) => !source !== !file, 'needs either a source or a file')
  .meta({ id: 'PreviewRequest' });

/** `otherKinds` are the kinds of file besides those about customers. */
export const uploadRoutes = (otherKinds: readonly FileKind[]): Route[] => [
  route({
    method: 'post',
    path: '/v1/previews',
    operationId: 'previewLoad',
    tag: 'Jobs',
    summary: 'See how a load would read the first rows of a source or a file',
    description: 'Gives the mapping of columns to fields, and ten rows of each file. Nothing is kept.',
    role: 'ops',
    body: previewRequest,
    maxBodyBytes: MAX_UPLOAD_BODY_BYTES,
    reply: previewSchema,
    statuses: {
      200: 'The mapping and the first rows.',
      403: 'The source is outside `KINDRED_LOCATIONS`, or the key may not do this.',
      422: 'The source is empty, or is refused as a whole.',
      502: 'The source could not be read, or not within 30 seconds.',
    },
    async handle({ body: { file, source = '', ...request } }, { storage, policy }) {
      const signal = AbortSignal.timeout(PREVIEW_WITHIN_MS);
      const preview = (from: Storage, at: string): ReturnType<typeof previewSource> =>
        previewSource(from, { ...request, source: at }, { policy, otherKinds, signal });
      try {
        return { body: await (file ? withFile(file, preview) : preview(storage, source)) };
      } catch (error) {
        if (!signal.aborted) throw error;
        throw new Problem(
          502,
          'storage_failed',
          'The source takes too long to preview. Try one file, or a dry run.',
        );
      }
    },
  }),
  route({
    method: 'post',
    path: '/v1/uploads',
    operationId: 'uploadFile',
    tag: 'Jobs',
    summary: 'Load a small file that is sent with the request',
    description: 'The file is kept in the graph until its job ends. It needs no `KINDRED_LOCATIONS`.',
    role: 'ops',
    body: options.extend({ file: uploadedFile }).meta({ id: 'UploadRequest' }),
    maxBodyBytes: MAX_UPLOAD_BODY_BYTES,
    reply: jobSchema,
    statuses: { 202: 'The queued load.', 429: 'Too many jobs or uploads are waiting.' },
    handle: async ({ body: { file, ...request }, actor }, context) => ({
      status: 202,
      body: presentJob(await queueUpload(context, file, request, actor)),
    }),
  }),
];
