// Loops and retries belong in a step of your own, like this one.
import { createHash } from 'node:crypto';
import { When } from '@cucumber/cucumber';
import { ms, seconds, type BenchWorld, type Fields } from 'hilbench';

const BLOCK_BYTES = 128;
const MOST_TRIES = 10;
const ANSWER_TIME = ms(500);

async function deliver(world: BenchWorld, what: string, packet: string, fields?: Fields): Promise<void> {
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    await world.send(packet, fields);
    const answer = await world.tryExpect(['ACK', 'NAK', 'CANCEL'], { within: ANSWER_TIME });
    if (answer?.name === 'ACK') return;
    if (answer?.name === 'CANCEL') throw new Error(`The device cancelled the upload at ${what}.`);
  }
  throw new Error(`The device did not take ${what} in ${MOST_TRIES} tries.`);
}

When('I upload an image of {int} blocks by XMODEM', async function (this: BenchWorld, count: number) {
  const hash = createHash('sha256');
  await this.expect('READY', { within: seconds(3) });
  for (let block = 1; block <= count; block++) {
    const data = Uint8Array.from({ length: BLOCK_BYTES }, (_, i) => 31 * block + i);
    hash.update(data);
    await deliver(this, `block ${block}`, 'BLOCK', { number: block & 0xff, inverse: ~block & 0xff, data });
  }
  await deliver(this, 'the end of the image', 'END');
  this.remember('report', `Image of ${count * BLOCK_BYTES} bytes, SHA-256 ${hash.digest('hex')}`);
});
