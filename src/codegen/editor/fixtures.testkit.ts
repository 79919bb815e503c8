import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readModel } from './read.js';

export const FIXTURES = ['Nested', 'Outer', 'Inner', 'Numbered', 'Variables'];
export const fixturePath = (name) => join(import.meta.dirname, 'fixtures', `${name}.json`);
export const fixtureText = (name) => readFileSync(fixturePath(name), 'utf8');
export const fixture = (name, options) => readModel(fixturePath(name), options);
