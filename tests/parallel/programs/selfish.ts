import { runParallel } from 'gnomon-ode/parallel';

await runParallel(import.meta.url);

export default () => 1;
