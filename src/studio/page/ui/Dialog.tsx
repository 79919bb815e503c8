import { useLayoutEffect, useRef, useState, type ReactNode } from 'react';
import { messageOf } from '../../../support/errors.js';
import { current, update } from '../state/store.js';
import { Button, type Tone } from './Button.js';

interface Props {
  title: string;
  children: ReactNode;
  /** The dialog closes unless `action` gives false or fails. */
  submit?: { label: string; tone?: Tone; action: () => unknown };
  onClose: () => void;
}

/** Shows a dialog above any that is open. */
export function showDialog(render: (close: () => void) => ReactNode): void {
  const dialog: ReactNode = render(() => update({ dialogs: current().dialogs.filter((each) => each !== dialog) }));
  update({ dialogs: [...current().dialogs, dialog] });
}

export function Dialog({ title, children, submit, onClose }: Props): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const [error, setError] = useState('');
  const [isBusy, setBusy] = useState(false);
  useLayoutEffect(() => dialog.current!.showModal(), []);

  async function confirm(): Promise<void> {
    if ((await submit?.action()) !== false) onClose();
  }

  return (
    <dialog ref={dialog} aria-label={title} onClose={onClose}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          setBusy(true);
          confirm()
            .catch((cause) => setError(messageOf(cause)))
            .finally(() => setBusy(false));
        }}
      >
        <h2>{title}</h2>
        {children}
        {error && (
          <p role="alert" className="callout error">
            {error}
          </p>
        )}
        <footer>
          <Button action={onClose}>{submit ? 'Cancel' : 'Done'}</Button>
          {submit && (
            <Button type="submit" disabled={isBusy} tone={submit.tone ?? 'primary'}>
              {submit.label}
            </Button>
          )}
        </footer>
      </form>
    </dialog>
  );
}
