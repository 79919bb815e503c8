export { DoubleBuffer, SingleBuffer } from './buffers.js';
export { Barrier, Channel, Signal } from './channel.js';
export type { Statistics } from './dispatcher.js';
export type { EventOptions, ScheduleEntry, TimedEvent } from './event.js';
export { Fifo, type FifoItem, type FifoReader } from './fifo.js';
export type { Input, InputOptions } from './input.js';
export { RtContainer, type RtContainerOptions } from './rt-container.js';
export { Scheduler, type SchedulerOptions } from './scheduler.js';
export type { Task, TaskOptions, TaskRun } from './task.js';
