// Importing this gives a cucumber set-up the bench, its World and every built-in step.
import { install } from '../src/bench/cucumber/hooks.js';
import { topics } from './topics.js';

install(topics.flatMap(({ steps }) => steps));

export { BenchWorld } from '../src/bench/cucumber/world.js';
