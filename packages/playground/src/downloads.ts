import { element } from './page.js';

/** The browser may read the file some time after the click. */
const KEEP_MILLISECONDS: number = 60_000;

export function download(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_MILLISECONDS);
}

/** Gives each plot a button that saves it as it stands. */
export function addSvgButtons(): void {
  for (const plot of document.querySelectorAll('.plot')) {
    const button = element('button', 'SVG', 'small');
    button.ariaLabel = button.title = `Download ${plot.id}.svg`;
    button.onclick = () => {
      const svg = new XMLSerializer().serializeToString(plot.children[0]);
      download(`${plot.id}.svg`, new Blob([svg], { type: 'image/svg+xml' }));
    };
    const figure = element('div', '', 'figure');
    plot.replaceWith(figure);
    figure.append(plot, button);
  }
}
