import { fileError } from '../../support/text-file.js';

const BATCH = 1 << 16;

/** Gathers text for a stream, and waits for the stream to take it, so that a slow reader slows the writer. */
export class Output {
  /** The reader has gone, as `head` does when it has seen enough. */
  closed = false;
  private text = '';

  constructor(private readonly stream: NodeJS.WritableStream) {
    // Each write's callback gets the error too. Unheard here, it would end the process.
    stream.on('error', () => {});
  }

  get isFull(): boolean {
    return this.text.length >= BATCH;
  }

  write(text: string): void {
    this.text += text;
  }

  async flush(): Promise<void> {
    const { text } = this;
    this.text = '';
    if (text === '' || this.closed) return;
    const error = await new Promise<NodeJS.ErrnoException | null | undefined>((done) => this.stream.write(text, done));
    if (!error) return;
    this.closed = true;
    if (error.code !== 'EPIPE') throw fileError('standard output', error);
  }
}
