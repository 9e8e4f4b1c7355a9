import type { Adjustment } from './parameters.js';

/** What the visitor has made of a problem. The browser stores it, and a share link carries it. */
export interface Draft {
  version: 1;
  source: string;
  /** The value of each option menu, by its id. */
  menus: Record<string, string>;
  adjustments: readonly Adjustment[];
  /** The components on the axes of the phase plot, or none for the problem's own choice. */
  phase: readonly string[];
}

export const SHARE_PREFIX: string = '#share=';
const STORAGE_PREFIX: string = 'gnomon-playground:';
/** A short link can expand to far more text than an editor can hold. */
const MOST_BYTES: number = 5e6;

export function freshDraft(source: string): Draft {
  return { version: 1, source, menus: {}, adjustments: [], phase: [] };
}

function parseDraft(json: string): Draft {
  const { version, source, menus, adjustments, phase } = JSON.parse(json) as Draft;
  const valid =
    version === 1 &&
    [source, ...Object.values(menus), ...phase].every((text) => typeof text === 'string') &&
    adjustments.every(
      ({ name, from, to }) => typeof name === 'string' && [from, to].every(Number.isFinite),
    );
  if (!valid) throw new Error('The draft has an unknown format.');
  return { version, source, menus, adjustments, phase: [...phase] };
}

export function storedDraft(key: string): Draft | undefined {
  try {
    const json = localStorage.getItem(STORAGE_PREFIX + key);
    return json === null ? undefined : parseDraft(json);
  } catch {
    // The browser may forbid storage, and the page works without it.
    return undefined;
  }
}

/** Stores a draft, or removes it. Returns false if the browser's storage is full or forbidden. */
export function storeDraft(key: string, draft: Draft | undefined): boolean {
  try {
    if (draft) localStorage.setItem(STORAGE_PREFIX + key, JSON.stringify(draft));
    else localStorage.removeItem(STORAGE_PREFIX + key);
    return true;
  } catch {
    return draft === undefined;
  }
}

/** The fragment of a share link: the draft as JSON, deflated, in base64url. */
export async function fragmentOf(draft: Draft): Promise<string> {
  const json = new Blob([JSON.stringify(draft)]).stream();
  const deflated = await new Response(json.pipeThrough(new CompressionStream('deflate'))).blob();
  const bytes = new Uint8Array(await deflated.arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  return SHARE_PREFIX + base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

/** Reads the fragment of a share link. Returns nothing if it is damaged. */
export async function sharedDraft(fragment: string): Promise<Draft | undefined> {
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, stream) {
      size += chunk.length;
      if (size > MOST_BYTES) stream.error(new Error('The draft is too long.'));
      else stream.enqueue(chunk);
    },
  });
  try {
    const base64 = fragment.slice(SHARE_PREFIX.length).replaceAll('-', '+').replaceAll('_', '/');
    const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
    const json = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate'));
    return parseDraft(await new Response(json.pipeThrough(limit)).text());
  } catch {
    return undefined;
  }
}
