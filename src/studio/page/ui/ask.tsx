import type { Tone } from './Button.js';
import { Dialog, showDialog } from './Dialog.js';

/** Whether the user agrees. */
export const ask = (title: string, text: string, label: string, tone?: Tone): Promise<boolean> =>
  new Promise((resolve) =>
    showDialog((close) => (
      <Dialog
        title={title}
        submit={{ label, tone, action: () => resolve(true) }}
        onClose={() => {
          resolve(false);
          close();
        }}
      >
        <p>{text}</p>
      </Dialog>
    )),
  );
