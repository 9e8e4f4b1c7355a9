export { compile, type CompileOptions } from './compile.js';
