// Each of these is a program of its own, and throws if its result is wrong.
import './custom-stepper.js';
import './swap-linear-solvers.js';
import './own-linear-solver.js';
import './order-property.js';
import './combinators.js';
