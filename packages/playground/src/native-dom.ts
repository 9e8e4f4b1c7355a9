/** Stands in for linkedom, which the plots need only where there is no DOM. */
export const DOMParser: typeof globalThis.DOMParser = globalThis.DOMParser;
