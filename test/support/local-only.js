/** The traversals that only Kindred's own server runs. Neptune is never sent them. */
export const LOCAL_ONLY = new Set(['bulkLoad']);
