/** Stands in for linkedom, which the plots need only on Node. */
export const DOMParser: typeof globalThis.DOMParser = globalThis.DOMParser;
