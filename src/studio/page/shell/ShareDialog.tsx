import { useState, type ReactNode } from 'react';
import { messageOf } from '../../../support/errors.js';
import type { Share } from '../../api.js';
import { showDate } from '../panels/History.js';
import { call } from '../state/server.js';
import { Button } from '../ui/Button.js';
import { Dialog, showDialog } from '../ui/Dialog.js';
import { useAnswer } from '../ui/useAnswer.js';

const ACCESS = { read: 'Read-only', write: 'Read-write' };

function Link({ share, onRevoke }: { share: Share; onRevoke: () => unknown }): ReactNode {
  const [isCopied, setCopied] = useState(false);
  const url = `${location.origin}/?token=${share.token}`;
  return (
    <li>
      <small>
        <b>{ACCESS[share.access]}</b> · {showDate(share.created)}
      </small>
      <div className="row">
        <input
          className="code"
          aria-label={`${ACCESS[share.access]} link`}
          readOnly
          value={url}
          onFocus={({ target }) => target.select()}
        />
        {/* A page that comes from another computer over plain HTTP is given no clipboard. */}
        {isSecureContext && (
          <Button action={() => navigator.clipboard.writeText(url).then(() => setCopied(true))}>
            {isCopied ? 'Copied' : 'Copy'}
          </Button>
        )}
        <Button action={onRevoke}>Revoke</Button>
      </div>
    </li>
  );
}

function ShareDialog({ path, onClose }: { path: string; onClose: () => void }): ReactNode {
  const { value: shares = [], error, askAgain } = useAnswer(() => call('shares', { path }), [path]);
  const [failure, setFailure] = useState<string>();
  const then = (change: Promise<unknown>): Promise<void> =>
    change.then(askAgain, (cause) => setFailure(messageOf(cause)));
  return (
    <Dialog title={`Share ${path}`} onClose={onClose}>
      <p>
        Whoever has a link can open this model, see those that it embeds, and pass the link on, until you revoke it.
      </p>
      {/^(127\.|localhost$|\[::1\])/.test(location.hostname) && (
        <p className="callout">
          These links work on this computer only. For others to reach it, start the studio with <code>--host</code>.
        </p>
      )}
      <ul className="links">
        {shares.map((share) => (
          <Link key={share.token} share={share} onRevoke={() => then(call('revoke', { token: share.token }))} />
        ))}
      </ul>
      <div className="wrap">
        {(['read', 'write'] as const).map((access) => (
          <Button key={access} icon="add" action={() => then(call('share', { path, access }))}>
            New {ACCESS[access].toLowerCase()} link
          </Button>
        ))}
      </div>
      {(error ?? failure) && <p className="callout error">{error ?? failure}</p>}
    </Dialog>
  );
}

export const askShare = (path: string): void => showDialog((close) => <ShareDialog path={path} onClose={close} />);
