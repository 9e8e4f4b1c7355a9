import { checkPart } from '../arguments.js';
import { compareControllers, compareNested, compareWithArkode } from '../multirate/control.js';
import { adaptiveCurves, fixedStepCurves } from '../multirate/efficiency.js';

function control(): object {
  const figures = { worstError: compareControllers(), slowEvaluationRatio: compareWithArkode() };
  compareNested();
  return figures;
}

async function efficiency(folder: string | undefined): Promise<object> {
  const curves = { fixed: fixedStepCurves(), adaptive: adaptiveCurves() };
  if (folder !== undefined) {
    const { drawPictures } = await import('../multirate/pictures.js');
    drawPictures(folder, curves.fixed, curves.adaptive);
  }
  return curves;
}

/** `multirate [control | efficiency [folder for pictures]]`; both by default. */
export default async function run([part, folder]: string[]): Promise<object> {
  checkPart(part, ['control', 'efficiency']);
  return {
    ...(part !== 'efficiency' && control()),
    ...(part !== 'control' && (await efficiency(folder))),
  };
}
