import { runEnsemble } from 'gnomon-ode/parallel';
import type { Member } from './member.js';

// One member is not valid, and costs no other.
const members: Member[] = [10, 20, 28, NaN, 50, 100].map((rho) => ({ rho, end: 200 }));
const outcomes: PromiseSettledResult<number>[] = await runEnsemble(
  new URL('./member.js', import.meta.url),
  members,
);

outcomes.forEach((outcome, k) => {
  const text =
    outcome.status === 'fulfilled' ? `${outcome.value} switches` : outcome.reason.message;
  console.log(`rho = ${members[k].rho}: ${text}`);
});
