export type { Clock, Timer } from './time/clock.js';
export { days, hours, minutes, ms, seconds, us, type Micros } from './time/duration.js';
export type { Random } from './time/random.js';
export { SimClock } from './time/sim-clock.js';
export { WallClock } from './time/wall-clock.js';
