import { byId, element } from './page.js';
import type { Adjustment, Parameter } from './parameters.js';

/** From zero to twice the value, in a few hundred steps. */
function rangeAround(value: number): { min: number; max: number; step: number } {
  if (value === 0) return { min: -1, max: 1, step: 0.01 };
  const step = Number(`1e${Math.floor(Math.log10(Math.abs(value))) - 2}`);
  const end = Number((Math.round((2 * value) / step) * step).toPrecision(4));
  return { min: Math.min(0, end), max: Math.max(0, end), step };
}

function input(type: string, ariaLabel: string): HTMLInputElement {
  return Object.assign(document.createElement('input'), { type, ariaLabel });
}

/** A slider and a number box for each of the problem's parameters. */
export class Sliders {
  adjustments: readonly Adjustment[] = [];
  private shown: string = '';

  constructor(private readonly onMove: () => void) {}

  /** Removes the sliders. The next ones start from `adjustments`. */
  reset(adjustments: readonly Adjustment[]): void {
    this.show([]);
    this.adjustments = adjustments;
  }

  show(parameters: readonly Parameter[]): void {
    // Replacing a slider would end the drag that moves it.
    if (JSON.stringify(parameters) === this.shown) return;
    this.shown = JSON.stringify(parameters);
    this.adjustments = this.adjustments.filter(({ name, from }) =>
      parameters.some((each) => each.name === name && each.value === from),
    );
    byId('params').replaceChildren(...parameters.map((each) => this.rowOf(each)));
  }

  private rowOf({ name, value: from, isBoolean }: Parameter): HTMLElement {
    const label = name || 'params';
    const [slider, box] = [input('range', label), input('number', `Value of ${label}`)];
    const place = (value: number): void => {
      const usual = rangeAround(from);
      const range = value >= usual.min && value <= usual.max ? usual : rangeAround(value);
      Object.assign(slider, isBoolean ? { min: 0, max: 1, step: 1 } : range);
      slider.value = `${value}`;
    };
    const move = (to: number): void => {
      const others = this.adjustments.filter((each) => each.name !== name);
      this.adjustments = to === from ? others : [...others, { name, from, to }];
      this.onMove();
    };
    const start = this.adjustments.find((each) => each.name === name)?.to ?? from;
    place(start);
    Object.assign(box, { step: 'any', value: start === from ? +from.toPrecision(6) : start });
    slider.oninput = () => {
      box.value = slider.value;
      move(slider.valueAsNumber);
    };
    box.onchange = () => {
      if (!Number.isFinite(box.valueAsNumber)) box.value = `${from}`;
      place(box.valueAsNumber);
      move(box.valueAsNumber);
    };
    const row = element('div', '', 'parameter');
    row.append(element('span', label), box, slider);
    return row;
  }
}
