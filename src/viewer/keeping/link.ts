// A cell in an address, after the #, which no server gets to see.
import { deflateSync, Inflate } from 'fflate';
import { LinkworkError } from '../../base/errors.ts';
import { parseCell } from '../../cell/cell.ts';
import { formatJson } from '../../cell/json.ts';
import type { Draft } from '../document/draft.ts';
import { LINK_MARK } from '../scene-picker/address.ts';

/** In characters. Browsers take more, but mail and chat programs do not. */
export const LONGEST_LINK = 32_000;
const MOST_BYTES = 4e6;
const PIECE = 512;

export function hashOf(draft: Draft): string {
  const bytes = deflateSync(new TextEncoder().encode(JSON.stringify(draft)), { level: 9 });
  const text = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  return LINK_MARK + text.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

function unpack(hash: string): Draft {
  const text = atob(hash.slice(LINK_MARK.length).replaceAll('-', '+').replaceAll('_', '/'));
  const bytes = Uint8Array.from(text, (letter) => letter.charCodeAt(0));
  const decoder = new TextDecoder();
  let json = '';
  const inflate = new Inflate((piece) => {
    json += decoder.decode(piece, { stream: true });
  });
  for (let at = 0; at < bytes.length && json.length < MOST_BYTES; at += PIECE)
    inflate.push(bytes.subarray(at, at + PIECE), at + PIECE >= bytes.length);
  const { name, cell, script } = JSON.parse(json);
  if (typeof name !== 'string' || typeof script !== 'string' || !cell) throw new Error('It is not a draft.');
  return { name, cell, script };
}

export function draftOf(hash: string): Draft {
  let draft: Draft;
  try {
    draft = unpack(hash);
  } catch {
    throw new LinkworkError(
      'MALFORMED_CELL',
      'This link is cut short or damaged. Ask for it again, or for the cell’s zip.',
    );
  }
  return { ...draft, cell: parseCell({ file: 'the link', text: formatJson(draft.cell) }).cell };
}
