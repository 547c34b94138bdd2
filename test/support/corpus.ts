import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';

/** Suites that need other people's robots use `describe.skipIf(!hasCorpus)`, in files under test/corpus. */
export const hasCorpus = Boolean(process.env.LINKWORK_CORPUS);

export const corpusPath = (...parts) => resolve(process.env.LINKWORK_CORPUS ?? '', ...parts);

export const readCorpusJson = (...parts) => JSON.parse(readFileSync(corpusPath(...parts), 'utf8'));
