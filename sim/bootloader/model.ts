// A board with a console, whose command "load" takes a new image by XMODEM.
import { createHash } from 'node:crypto';
import { defineDevice, ms, seconds, type Timer } from 'hilbench';

const BOOT_TIME = ms(20);
const ERASE_TIME = ms(200);
const WRITE_TIME = ms(3);
/** After a transfer, so that the other end is back on its console before anything is printed. */
const VERIFY_TIME = ms(200);
const PATIENCE = seconds(1);
const MOST_PROMPTS = 10;
const FLASH_BLOCKS = 512;

export default defineDevice(({ clock, port, storage }) => {
  let blocks: Uint8Array[] | undefined;
  let timer: Timer | undefined;
  const print = (text: string): void => port.write(`${text}\r\n> `);

  function describeImage(): string {
    const image = storage.get('image') as Uint8Array | undefined;
    if (!image) return 'No image';
    return `Image of ${image.length} bytes, SHA-256 ${createHash('sha256').update(image).digest('hex')}`;
  }

  function finish(answer: string, report: () => string): void {
    timer?.cancel();
    blocks = undefined;
    port.send(answer);
    port.use('default');
    clock.after(VERIFY_TIME, () => print(report()));
  }

  const abort = (cause: string): void => finish('CANCEL', () => `Load failed: ${cause}`);

  /** Answers, and prompts the sender for as long as it stays silent. */
  function answer(packet: string, prompts = 0): void {
    if (!blocks) return;
    if (prompts === MOST_PROMPTS) return abort('timed out');
    port.send(packet);
    timer?.cancel();
    timer = clock.after(PATIENCE, () => answer(blocks?.length ? 'NAK' : 'READY', prompts + 1));
  }

  clock.after(BOOT_TIME, () => print('Bootloader 1.0'));

  port.on('LINE', ({ text }) => {
    if (text !== 'load') return print(text === 'info' ? describeImage() : 'Commands: info, load');
    port.write('Send the image by XMODEM\r\n');
    port.use('xmodem');
    clock.after(ERASE_TIME, () => {
      blocks = [];
      answer('READY');
    });
  });

  port.on<{ number: number; inverse: number; data: Uint8Array }>('BLOCK', ({ number, inverse, data }) => {
    if (!blocks || number + inverse !== 0xff) return answer('NAK');
    // The sender missed our ACK, and has sent the last block again.
    if (blocks.length > 0 && number === blocks.length % 256) return answer('ACK');
    if (number !== (blocks.length + 1) % 256) return abort('a block is missing');
    if (blocks.push(data) > FLASH_BLOCKS) return abort('the image is too large');
    clock.after(WRITE_TIME, () => answer('ACK'));
  });

  port.on('END', () => {
    if (!blocks) return;
    storage.set('image', Buffer.concat(blocks));
    finish('ACK', describeImage);
  });
  port.on('CANCEL', () => abort('cancelled'));
  port.onBadFrame(() => answer('NAK'));
});
