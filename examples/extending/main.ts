// Each of these is a program of its own, and prints its results.
await import('./custom-stepper.js');
await import('./swap-linear-solvers.js');
await import('./own-linear-solver.js');
await import('./order-property.js');
await import('./combinators.js');
await import('./container.js');
