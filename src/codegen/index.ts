export { loadMachine, loadProcedure, type Bindings } from './load.js';
