/**
 * Raise this whenever a change makes the same inputs give other bits, then run `node tools/make-fixtures.mjs`.
 * A recording verifies only under the revision that made it.
 */
export const ENGINE_REVISION = 2;
