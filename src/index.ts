export type { Clock, Timer } from './time/clock.js';
export { days, hours, minutes, ms, seconds, us, type Micros } from './time/duration.js';
export type { Random } from './time/random.js';
export { SimClock } from './time/sim-clock.js';
export { WallClock } from './time/wall-clock.js';
export type { DeviceHandle, Expectation, Received, Wanted } from './bench/cucumber/device-handle.js';
export type { BenchWorld } from './bench/cucumber/world.js';
export { defineDevice, type DeviceContext, type DeviceModel, type Port } from './bench/model/define.js';
export type { Fields, Packet, Value } from './protocol/protocol.js';
