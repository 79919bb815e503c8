import { test } from 'vitest';
import { runnablePages, runPage } from '../docs.testkit.js';

test.each(runnablePages(true))('the examples of %s run', runPage);
