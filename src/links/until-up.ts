import { setTimeout as delay } from 'node:timers/promises';
import type { Micros } from '../time/duration.js';
import type { Link } from './link.js';

const POLL_MS = 2;

/** Whether a real link is up within `timeout`. It polls, because the link's one listener belongs to someone else. */
export async function untilUp(link: Link, timeout: Micros, giveUp = (): boolean => false): Promise<boolean> {
  const deadline = performance.now() + timeout / 1000;
  while (!link.up && performance.now() < deadline && !giveUp()) await delay(POLL_MS);
  return link.up;
}
